// The formula of common/peaking/peak_rows.h, one sample at a time.
#pragma once

#include <algorithm>

#include "common/peaking/peak_rows.h"

namespace scanline::test {

template <class T>
double peak_reference(const PeakKernel& kernel, Plane<const T> in, int x, int y, bool interlaced) {
  const auto at = [&](int across, int down) -> double {
    const T* row = interlaced ? in.row_in_field(y + 2 * down) : in.clamped_row(y + down);
    return row[std::clamp(x + across, 0, in.width - 1)];
  };
  const double centre = at(0, 0);
  const auto sum = [&](const TapPairs& taps, int across, int down) {
    double total = 0;
    for (const auto& [distance, even, odd] : taps.pairs()) {
      const double a = at(-distance * across, -distance * down);
      const double c = at(distance * across, distance * down);
      total += even * (2 * centre - a - c) + odd * (c - a);
    }
    return total;
  };
  const auto core = [&](double d) {
    return d - std::clamp<double>(d, -kernel.coring, kernel.coring);
  };
  const double value = kernel.pedestal.value_or(centre - sum(kernel.band, 1, 0)) +
                       kernel.gain_across * core(sum(kernel.across, 1, 0)) +
                       kernel.gain_down * core(sum(kernel.down, 0, 1));
  if (kernel.halo == 0) return value;

  const int h = kernel.halo_across;
  const int v = kernel.halo_down;
  const auto [low, high] = std::minmax({centre, at(-h, 0), at(h, 0), at(0, -v), at(0, v)});
  const auto beyond = [&](double a, double c) {
    return std::max({0.0, centre - std::max(a, c), std::min(a, c) - centre});
  };
  const double room = kernel.halo * (high - low) + std::max(beyond(at(-2 * h, 0), at(2 * h, 0)),
                                                            beyond(at(0, -2 * v), at(0, 2 * v)));
  return std::clamp(value, low - room, high + room);
}

}  // namespace scanline::test
