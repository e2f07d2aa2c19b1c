#include "common/composite/burst.h"

#include <array>

namespace scanline {

std::complex<float> measure_burst(const uint16_t* row, const CompositeFormat& format, int shift) {
  const int length = format.burst_end - format.burst_start;
  const int cycles = std::max(2, (length - 12) / 4);
  const int start =
      std::min(format.burst_start + (length - 4 * cycles) / 2 + shift, format.width - 4 * cycles);
  std::array<int, 4> sums{};
  for (int x = start; x < start + 4 * cycles; ++x) sums[x & 3] += row[x];
  // At x = 0, 1, 2, 3 the burst is Im b, Re b, -Im b, -Re b.
  return std::complex<float>(sums[1] - sums[3], sums[0] - sums[2]) / (2.0F * cycles);
}

}  // namespace scanline
