// Reads captions and timecode from the lines above the picture, for sidecars that lack them.
#pragma once

#include <optional>

#include "common/composite/format.h"
#include "common/signal/capture/field_data.h"

namespace scanline {

inline constexpr int kDataRows = 22;  // Of a field: all that these look at.

// CEA-608 on line 21, or line 22 of 625. A character with the wrong parity becomes a null.
std::optional<Caption> read_caption_line(Plane<const uint16_t> field,
                                         const CompositeFormat& format);

// SMPTE 12M's vertical interval timecode, from the first line whose check sum is right.
std::optional<Vitc> read_vitc_line(Plane<const uint16_t> field, const CompositeFormat& format);

}  // namespace scanline
