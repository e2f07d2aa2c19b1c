// Still pictures.
#pragma once

#include "pipelines/scanline/output/settings.h"

namespace scanline::command {

bool asks_for_png(const OutputSettings& settings);
// With square pixels, at the picture's own height and depth.
FramePtr square_rgb(FramePtr picture);
void write_png(const OutputSettings& settings, const AVFrame& rgb);

}  // namespace scanline::command
