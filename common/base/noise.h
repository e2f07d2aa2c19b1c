// Seeded noise that does not depend on the order in which rows are made.
#pragma once

#include <cstdint>

namespace scanline {

struct NoiseKey {
  uint32_t seed = 0;
  int64_t frame = 0;
  int row = 0;
};

// Adds white Gaussian noise of standard deviation `sigma`. The same key gives the same noise.
void add_noise(float* row, int width, float sigma, const NoiseKey& key);

}  // namespace scanline
