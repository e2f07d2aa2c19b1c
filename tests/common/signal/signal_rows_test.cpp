// The fixed steps of composite decoding against their formulas, on each target of this machine.
#include "common/signal/comb/signal_rows.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "common/engines/gated/band.h"
#include "tests/support/targets.h"

namespace scanline {
namespace {

class SignalRows : public test::OnEachTarget {
 protected:
  static constexpr std::array kWidths = {1, 15, 32, 77};
  static double limited(double value) {
    return std::clamp<double>(value, -kSignedLimit, kSignedLimit);
  }

  // One in three is at an end of the range.
  template <class T>
  std::vector<T> row(int count, int low, int high) {
    std::vector<T> samples(count);
    for (T& sample : samples)
      sample = low + (random_() % 3 == 0 ? random_() % 2 * (high - low) : random_() % (high - low));
    return samples;
  }
  std::vector<int16_t> signed_row(int width) {
    return row<int16_t>(width + kGatedSlack, -kSignedLimit, kSignedLimit);
  }

 private:
  std::mt19937 random_{1};
};
SCANLINE_ON_EACH_TARGET(SignalRows);

TEST_P(SignalRows, RawSamplesAreScaledAtAnyGain) {
  for (const int width : kWidths) {
    for (const float gain : {0.42F, 1.0F, 13.7F}) {
      const auto raw =
          gain < 2 ? row<uint16_t>(width, 300, 65535) : row<uint16_t>(width, 31500, 34500);
      auto out = signed_row(width);
      scale_samples(out.data(), raw.data(), width, 33000, gain);
      for (int x = 0; x < width; ++x)
        EXPECT_NEAR(out[x], limited((raw[x] - 33000) * gain), 1) << gain;
    }
  }
}

TEST_P(SignalRows, MixesAndTurnsFollowTheirFormulas) {
  const Cycle p = {32767, 100, -20000, 0};
  const Cycle q = {-5000, 16383, 0, 7};
  for (const int width : kWidths) {
    const auto in = signed_row(width);
    auto out = signed_row(width);
    std::vector<SignedTap> taps;
    for (const int16_t weight : {32767, -8192, 3000, -11, 9000}) {
      taps.push_back({&in[taps.size()], weight});
      mix_signed(out.data(), taps, width);
      for (int x = 0; x < width; ++x) {
        int sum = 0;
        for (const SignedTap& tap : taps) sum += (tap.row[x] * tap.weight + 16384) >> 15;
        EXPECT_EQ(out[x], limited(sum)) << taps.size() << " taps, at " << x;
      }
    }
    turn_signed(out.data(), &in[1], p, q, width);
    for (int x = 0; x < width; ++x)
      EXPECT_NEAR(out[x],
                  limited((in[x + 1] * p[x % 4] + (in[x + 2] - in[x]) * q[x % 4]) / 32768.0), 1);
  }
}

TEST_P(SignalRows, LumaKeepsEveryBitOfTheRawSamples) {
  constexpr int kBlack = 18048;
  for (const int width : kWidths) {
    const auto raw = row<uint16_t>(width, 0, 65535);
    auto colour = signed_row(width);
    std::fill_n(colour.begin(), width / 2, 0);
    std::vector<float> out(width + kGatedSlack);
    for (const int range : {33152, 113000}) {
      luma_floats(out.data(), raw.data(), colour.data(), width, kBlack, range);
      for (int x = 0; x < width; ++x) {
        EXPECT_NEAR(out[x], (raw[x] - kBlack) * 219.0 / range - colour[x] / 64.0,
                    colour[x] == 0 ? 1e-4 : 0.03);
      }
    }
    signed_floats(out.data(), colour.data(), width);
    for (int x = 0; x < width; ++x) EXPECT_EQ(out[x], colour[x] / 64.0F);
  }
}

}  // namespace
}  // namespace scanline
