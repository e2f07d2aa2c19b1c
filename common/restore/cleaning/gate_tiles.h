// The logarithms that the gates take and give. Every processor gives the same bytes.
#pragma once

#include <span>

#include "common/restore/cleaning/cells.h"

namespace scanline::cleaning {

inline constexpr int kOctave = kUnit / 2;  // A doubling, in a logarithm that goes in or comes out.

// A float's bits are its logarithm, straight between powers of two, with 23 bits below the point.
inline constexpr int kFloatShift = 12;
inline constexpr int kFloatOne = 127 << 23;
static_assert(kOctave << kFloatShift == 1 << 23);

inline constexpr int kMaxShares = 6;

// Turns logarithms of weights into shares, in 1/32768, of a whole in which the centre
// weighs 1. `centre` gets twice its own share, as an input for a gate.
void share_out(std::span<Tile> weights, Tile& centre);

}  // namespace scanline::cleaning
