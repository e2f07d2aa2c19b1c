#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "common/base/noise.h"
#include "common/engines/taps/resampler.h"

namespace scanline {
namespace {

std::vector<float> resampled_wave(int from, int to, double cycles) {
  std::vector<float> in(from);
  std::vector<float> out(to);
  for (int x = 0; x < from; ++x) in[x] = std::cos(2 * M_PI * cycles * (x + 0.5) / from);
  Resampler(from, to).resample(out.data(), in.data());
  return out;
}

TEST(Resampler, KeepsALowToneInPlaceAndStopsOneThatWouldAlias) {
  for (const int to : {100, 400, 1013}) {
    const std::vector<float> out = resampled_wave(400, to, 10);
    for (int x = 0; x < to; ++x) ASSERT_NEAR(out[x], std::cos(20 * M_PI * (x + 0.5) / to), 0.015);
  }
  const std::vector<float> out = resampled_wave(400, 100, 90);
  for (int x = 3; x < 97; ++x) ASSERT_NEAR(out[x], 0, 0.02);
}

TEST(Noise, IsGaussianWhiteAndFixedByItsKey) {
  const auto draw = [](const NoiseKey& key) {
    std::vector<float> row(100000);
    add_noise(row.data(), static_cast<int>(row.size()), 3, key);
    return row;
  };
  const std::vector<float> row = draw({1, 2, 3});
  double power = 0;
  double neighbours = 0;
  double beyond_two_sigma = 0;
  for (size_t x = 1; x < row.size(); ++x) {
    power += row[x] * row[x] / 1e5;
    neighbours += row[x] * row[x - 1] / 1e5;
    beyond_two_sigma += std::abs(row[x]) > 6 ? 1e-5 : 0;
  }
  EXPECT_NEAR(power, 9, 0.15);
  EXPECT_NEAR(neighbours, 0, 0.1);
  EXPECT_NEAR(beyond_two_sigma, 0.0455, 0.003);
  EXPECT_TRUE(row == draw({1, 2, 3}));
  for (const NoiseKey& other : {NoiseKey{2, 2, 3}, {1, 3, 3}, {1, 2, 4}, {1, 3, 2}}) {
    EXPECT_FALSE(row == draw(other));
  }
}

}  // namespace
}  // namespace scanline
