// The part of the stored picture that is meant to be seen.
#pragma once

#include "pipelines/scanline/input/demuxer.h"
#include "pipelines/scanline/media/shape.h"

namespace scanline::command {

// D-10 stores lines of the blanking above the picture. Its stated shape is that of the rest.
std::optional<Area> d10_aperture(const AVStream& video);
// QuickTime's clean aperture, which FFmpeg 5.1 does not read. Nothing if it is the whole picture.
std::optional<Area> clean_aperture(const std::string& path, const AVStream& video);

}  // namespace scanline::command
