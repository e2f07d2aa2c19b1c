// Subtitles and captions: copied, or turned into the container's own kind of text.
#pragma once

#include "pipelines/scanline/media/shape.h"
#include "pipelines/scanline/media/track_writer.h"

namespace scanline::command {

// Adds its stream. If the track can be neither copied nor converted, says so and gives null.
std::unique_ptr<TrackWriter> make_subtitle_writer(const TrackJob& job, const Shape& picture);

}  // namespace scanline::command
