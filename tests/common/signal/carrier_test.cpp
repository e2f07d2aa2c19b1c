#include "common/signal/comb/carrier.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

namespace scanline {
namespace {

TEST(Carrier, ReadsTheNoiseOnTheBurstsThroughDropouts) {
  const CompositeFormat format = CompositeFormat::standard(System::kNtsc);
  PlaneBuffer<uint16_t> field(format.width, format.field_rows);
  std::mt19937 random(1);
  std::normal_distribution<double> noise;
  for (const double sigma : {0.0, 150.0, 1200.0}) {
    for (int y = 0; y < format.field_rows; ++y) {
      for (int x = 0; x < format.width; ++x) {
        const double burst =
            format.nominal_burst() * std::sin(std::numbers::pi * (x / 2.0 + y) + 1);
        const bool lost = y % 31 == 0 && x % 16 < 5;
        field.row(y)[x] = lost ? 0 : std::lround(format.blanking + burst + sigma * noise(random));
      }
    }
    Carrier carrier;
    carrier.lock(field.view(), format);
    EXPECT_NEAR(carrier.noise(), sigma, 0.08 * sigma + 1);
  }
}

}  // namespace
}  // namespace scanline
