// Takes a change of light out of a view.
#pragma once

#include "common/restore/flicker/light_change.h"

namespace scanline::flicker {

// Changes those rows of luma, or of red, green and blue, in place. Black stays black.
void relight(const Picture& picture, motion::Rows rows, const Light& excess, double share,
             const Workers& workers);

}  // namespace scanline::flicker
