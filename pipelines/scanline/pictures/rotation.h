// Turns a picture as its file says that it is to be shown.
#pragma once

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

// By quarter turns and mirrors. Its colour must have as many samples across as down.
FramePtr upright(FramePtr picture, const DisplayData& display);

}  // namespace scanline::command
