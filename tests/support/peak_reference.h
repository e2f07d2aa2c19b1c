// The formulas of common/restore/peaking/peak_rows.h and halo_limit.h, one sample at a time.
#pragma once

#include <algorithm>
#include <cmath>

#include "common/restore/peaking/halo_limit.h"
#include "common/restore/peaking/peak_rows.h"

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
  const auto core = [&](double d, float more) {
    return d - std::clamp<double>(d, -kernel.coring - more, kernel.coring + more);
  };
  const int line = interlaced ? y / 2 : y;
  const double value =
      kernel.pedestal.value_or(centre - sum(kernel.band, 1, 0)) +
      kernel.gain_across * core(sum(kernel.across, 1, 0), kernel.block_coring[0][x % kBlockSize]) +
      kernel.gain_down * core(sum(kernel.down, 0, 1), kernel.block_coring[1][line % kBlockSize]);
  if (kernel.halo == 0) return value;

  const int h = kernel.halo_across;
  const int v = kernel.halo_down;
  const auto [low, high] = std::minmax({centre, at(-h, 0), at(h, 0), at(0, -v), at(0, v)});
  const auto ridge = [&](int across, int down) {
    const auto [a, c] = std::minmax({at(-2 * across, -2 * down), at(2 * across, 2 * down)});
    const double step = std::abs(at(-4 * across, -4 * down) - at(4 * across, 4 * down));
    return std::max(centre - c, a - centre) - std::floor(step / 8);
  };
  const double room = std::floor(halo_share(kernel.halo) * (high - low) / 65536) +
                      std::max({0.0, ridge(h, 0), ridge(0, v)});
  return std::clamp(value, low - room, high + room);
}

}  // namespace scanline::test
