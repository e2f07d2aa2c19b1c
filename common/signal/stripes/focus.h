// With three gratings, a signal shows how much of its carrier the beam spot has left. On every
// third line they coincide, and S is (R + G + B) (1/2 + focus ripple) whatever the colour.
#pragma once

#include "common/signal/stripes/gratings.h"
#include "common/signal/stripes/lines.h"

namespace scanline {

// From 0 to 1 at each pixel of a line, and smooth. `rows` is three rows of scratch.
void measure_focus(float* out, const Gratings& gratings, const StripeLines& lines, int line,
                   const RowTriple& rows);

}  // namespace scanline
