#include "common/measure/bars.h"

#include <array>
#include <cmath>
#include <cstdlib>

namespace scanline {
namespace {

constexpr int kMaxBarLevel = 24;  // Above black: NTSC's set-up, and a little more.
constexpr int kLit = 12;          // Above the bar: clear of a worn tape's noise.
constexpr int kMinContrast = 18;
constexpr float kRise = 2.25F;  // Samples from the middle of a tape's edge to its top.
constexpr int kLookInside = 10;

template <size_t kSize>
int middle_of(const std::array<int, kSize>& counts, int total) {
  int value = 0;
  for (int below = counts[0]; 2 * below < total;) below += counts[++value];
  return value;
}

}  // namespace

std::optional<BarLevel> bar_level(Plane<const uint8_t> codes, Side side, int black) {
  const int x = side == kLeftSide ? 0 : codes.width - 1;
  std::array<int, 256> counts{};
  for (int y = 0; y < codes.height; ++y) ++counts[codes.row(y)[x]];
  const int level = middle_of(counts, codes.height);
  if (level > black + kMaxBarLevel) return std::nullopt;
  int sum = 0;
  int count = 0;
  for (int code = std::max(level - kLit, 0); code <= level + kLit; ++code) {
    sum += counts[code] * std::abs(code - level);
    count += counts[code];
  }
  return BarLevel{level, 1.25F * sum / count};  // For Gaussian noise, sigma = 1.25 E|x|.
}

std::optional<BarEdge> bar_edge(Plane<const uint8_t> codes, int y, Side side, int level,
                                int reach) {
  const int step = side == kLeftSide ? 1 : -1;
  const uint8_t* first = codes.row(y) + (side == kLeftSide ? 0 : codes.width - 1);
  const auto at = [&](int x) { return first[step * x] - level; };
  const auto between = [&](float place) {
    const int x = static_cast<int>(place);
    return at(x) + (place - x) * (at(x + 1) - at(x));
  };
  reach = std::min(reach, codes.width - kLookInside);
  int lit = 0;
  while (lit < reach && (at(lit) <= kLit || at(lit + 1) <= kLit)) ++lit;
  if (lit >= reach) return std::nullopt;

  // The height is read at a fixed distance from the middle, so that both move with the line.
  float place = lit + 0.5F;
  float height = 0;
  for (int round = 0; round < 3; ++round) {
    height = between(std::min(place, lit + 3.0F) + kRise);
    if (height < kMinContrast) return BarEdge{static_cast<float>(lit)};
    int x = std::max(lit - 1, 0);
    while (2 * at(x) < height) ++x;
    if (x == 0) return BarEdge{};
    const int rise = at(x) - at(x - 1);
    place = rise > 0 ? std::max(x - (at(x) - height / 2) / rise, x - 1.0F) : x;
  }
  if (place > lit + 3) return BarEdge{static_cast<float>(lit)};
  return BarEdge{place + 0.5F, height, std::abs(between(place + 2 * kRise) - height)};
}

}  // namespace scanline
