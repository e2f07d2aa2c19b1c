// Timecode at the output's rate.
#pragma once

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

// The label of the output's first picture, `start` into the input, counted at the output's rate.
// Empty if `first` is no timecode.
std::string renumbered(const std::string& first, AVRational from, Time start, AVRational to);

}  // namespace scanline::command
