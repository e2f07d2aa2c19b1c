// What a composite frame tells of the channel it came through. A loss is ln(sent / received) at
// the subcarrier, and is absent where the frame gives nothing to trust.
#pragma once

#include <optional>

#include "common/composite/format.h"

namespace scanline {

using CompositeRows = Plane<const uint16_t>;

// From the colour burst, against `reference` times the standard's.
std::optional<double> burst_loss(CompositeRows rows, const CompositeFormat& format,
                                 double reference);
// From a multiburst line anywhere in the vertical interval.
std::optional<double> multiburst_loss(CompositeRows rows, const CompositeFormat& format);
// From the softness of the picture's edges.
std::optional<double> detail_loss(CompositeRows rows, const CompositeFormat& format);

// The subcarrier's mean amplitude in the picture, where 1 is about that of a pure primary.
double colour_amount(CompositeRows rows, const CompositeFormat& format);

}  // namespace scanline
