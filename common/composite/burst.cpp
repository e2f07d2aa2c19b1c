#include "common/composite/burst.h"

#include <array>
#include <cmath>

namespace scanline {
namespace {

// Whole cycles in the middle of the burst, where it is at full height.
Extent steady_part(const CompositeFormat& format, int shift) {
  const int length = format.burst_end - format.burst_start;
  const int cycles = std::max(2, (length - 12) / 4);
  const int start =
      std::min(format.burst_start + (length - 4 * cycles) / 2 + shift, format.width - 4 * cycles);
  return {start, 4 * cycles};
}

}  // namespace

std::complex<float> measure_burst(const uint16_t* row, const CompositeFormat& format, int shift) {
  const auto [start, size] = steady_part(format, shift);
  std::array<int, 4> sums{};
  for (int x = start; x < start + size; ++x) sums[x & 3] += row[x];
  // At x = 0, 1, 2, 3 the burst is Im b, Re b, -Im b, -Re b.
  return std::complex<float>(sums[1] - sums[3], sums[0] - sums[2]) / (0.5F * size);
}

float burst_noise(const uint16_t* row, const CompositeFormat& format) {
  const auto [start, size] = steady_part(format, 0);
  std::array<int64_t, 4> sums{};
  int64_t squares = 0;
  for (int x = start; x < start + size; ++x) {
    sums[x & 3] += row[x];
    squares += int64_t{row[x]} * row[x];
  }
  const int cycles = size / 4;
  squares *= cycles;
  for (const int64_t sum : sums) squares -= sum * sum;
  return std::sqrt(static_cast<float>(squares) / static_cast<float>(cycles * (size - 4)));
}

}  // namespace scanline
