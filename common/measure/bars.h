// Where each line's picture begins, beside the black bar at either side.
#pragma once

#include <cstdint>
#include <optional>

#include "common/picture/plane.h"

namespace scanline {

enum Side { kLeftSide, kRightSide };

// Blanking takes up to this share of a line at one side. A wider bar is part of the programme.
inline constexpr int kWidthsPerBar = 24;

struct BarLevel {
  int level = 0;
  float noise = 0;  // Standard deviation, in codes.
};

// Of the outermost samples. Nothing if they are not black.
std::optional<BarLevel> bar_level(Plane<const uint8_t> codes, Side side, int black);

struct BarEdge {
  // Samples from the side to where the line is half way up. 0 if it is lit from the start.
  float place = 0;
  float contrast = 0;  // The height of the step, or 0 if it is too low or slow to be a bar's.
  float clutter = 0;   // How much the picture changes just inside it.
};

// Nothing if the line is dark for `reach` samples, which is at most half its width.
std::optional<BarEdge> bar_edge(Plane<const uint8_t> codes, int y, Side side, int level, int reach);

}  // namespace scanline
