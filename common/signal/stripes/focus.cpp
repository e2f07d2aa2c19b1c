#include "common/signal/stripes/focus.h"

#include <cmath>

namespace scanline {
namespace {

constexpr int kLinesEitherSide = 12;
constexpr int kPeriodsPerKnot = 6;

// Fits signal = level + depth ripple under a triangular window. Black counts as in focus.
float focus_at(const float* signal, const float* ripple, int width, int centre, int reach) {
  double n = 0, r = 0, s = 0, rr = 0, rs = 0;
  for (int x = std::max(0, centre - reach); x < std::min(width, centre + reach); ++x) {
    const double weight = reach - std::abs(x - centre);
    n += weight;
    r += weight * ripple[x];
    s += weight * signal[x];
    rr += weight * ripple[x] * ripple[x];
    rs += weight * ripple[x] * signal[x];
  }
  const double variance = n * rr - r * r;
  if (variance < 1e-4 * n * n) return 1;
  const double depth = (n * rs - r * s) / variance;
  const double level = std::max(0.0, (s - depth * r) / n);
  constexpr double kDark = 1e-3;
  return static_cast<float>(std::clamp((depth + kDark) / (2 * level + kDark), 0.0, 1.0));
}

}  // namespace

void measure_focus(float* out, const Gratings& gratings, const StripeLines& lines, int line,
                   const RowTriple& rows) {
  const int width = gratings.width();
  const auto [sum, row, ripple] = rows;
  std::fill_n(sum, width, 0.0F);
  const int end = std::min(lines.count(), line + kLinesEitherSide + 1);
  for (int k = round_up(std::max(0, line - kLinesEitherSide), 3); k < end; k += 3) {
    lines.load(row, k);
    mix_rows(sum, {{sum, 1}, {row, 1}}, width);
  }
  gratings.ripple(ripple, kGreen, 0);
  const auto step = static_cast<int>(kPeriodsPerKnot * gratings.period());
  float left = focus_at(sum, ripple, width, 0, 2 * step);
  for (int knot = 0; knot < width; knot += step) {
    const float right = focus_at(sum, ripple, width, knot + step, 2 * step);
    const float slope = (right - left) / static_cast<float>(step);
    for (int x = knot; x < std::min(width, knot + step); ++x) out[x] = left + slope * (x - knot);
    left = right;
  }
}

}  // namespace scanline
