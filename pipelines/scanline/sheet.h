// A preview as one picture: telling moments from across the input, before and after.
#pragma once

#include "pipelines/scanline/study.h"

namespace scanline::command {

FramePtr draw_sheet(Study& study);  // In RGB.

}  // namespace scanline::command
