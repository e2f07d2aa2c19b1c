// Looks for a comb's teeth in the samples themselves. The gates go by distances, in which video
// with uneven steps can pass for film with thin lines.
#pragma once

#include "common/picture/picture.h"

namespace scanline {

// Whether a tile plainly combs when its even rows come from `top` and its odd ones from `bottom`.
// The rows must differ by more than `step`, in 8-bit codes.
bool has_teeth(const Picture& top, const Picture& bottom, int column, int row, int step);

}  // namespace scanline
