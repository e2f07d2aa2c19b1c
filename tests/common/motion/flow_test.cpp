// The kernels that follow motion, on each target that this machine has.
#include "common/motion/flow/flow.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "common/motion/flow/residual.h"
#include "tests/support/targets.h"

namespace scanline {
namespace {

using FlowKernels = test::OnEachTarget;
SCANLINE_ON_EACH_TARGET(FlowKernels);

// In 8-bit codes. Waves of unrelated lengths, so that only one shift fits.
double waves(double x, double y) {
  return 128 + 35 * std::sin(0.3 * x) + 30 * std::cos(0.35 * y) +
         30 * std::sin(0.07 * x + 0.11 * y) + 30 * std::sin(0.045 * x - 0.06 * y);
}

PaddedImage moved(double dx, double dy, int code, int width = 48, int height = 32) {
  PaddedImage image;
  image.resize(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x)
      image.row(y)[x] = static_cast<int16_t>(std::lround(code * waves(x - dx, y - dy)));
    image.pad(y);
  }
  return image;
}

TEST_P(FlowKernels, PatchMatchFindsAKnownShiftAndReportsItsError) {
  const PaddedImage from = moved(0, 0, kPatchCode);
  const PaddedImage to = moved(3.3, -1.6, kPatchCode);
  std::array<PatchSearch, 2> searches;
  searches[0].start(to);
  searches[0].guess(-4 * kMotionSteps, 3 * kMotionSteps);
  searches[0].guess(9 * kMotionSteps / 4, -kMotionSteps / 2);
  searches[1].start(from);
  searches[1].guess(kMotionSteps, 0);
  double squares = 0;
  for (int y = 12; y < 12 + kPatchRows; ++y) {
    for (int x = 16; x < 16 + kPatchColumns; ++x) {
      const auto across = [&](int row) {
        return std::floor(0.75 * to.row(row)[x + 2] + 0.25 * to.row(row)[x + 3] + 0.5);
      };
      squares += std::pow(std::ceil((across(y - 1) + across(y)) / 2) - from.row(y)[x], 2);
    }
  }
  match_patch(from, 16, 12, 0, searches);
  EXPECT_EQ(searches[0].found.error, squares);
  match_patch(from, 16, 12, 3, searches);
  EXPECT_NEAR(searches[0].found.x, 3.3 * kMotionSteps, 4);
  EXPECT_NEAR(searches[0].found.y, -1.6 * kMotionSteps, 4);
  EXPECT_NEAR(searches[1].found.x, 0, 2);
}

TEST_P(FlowKernels, FlowFollowsAPanBothWaysAndTwiceAsFar) {
  std::array<Pyramid, 5> pyramids;
  for (int time = -2; time <= 2; ++time) {
    const PaddedImage image = moved(7.4 * time, -2.2 * time, 64, 192, 64);
    Pyramid::build({{{&pyramids[time + 2], &image}}}, Workers());
  }
  Flow near;
  Flow far;
  near.search(pyramids[2], {&pyramids[1], &pyramids[3]}, 0, Workers());
  far.extend(near, {0, 1}, pyramids[2], {&pyramids[0], &pyramids[4]}, Workers());
  for (int block = 0; block < 6 * 8; ++block) {
    for (const int time : {-2, -1, 1, 2}) {
      const Motion found = (time % 2 == 0 ? far : near).row(4 + block / 6)[3 + block % 6][time > 0];
      ASSERT_NEAR(found.x, 7.4 * time * kMotionSteps, 8) << block << " at " << time;
      ASSERT_NEAR(found.y, -2.2 * time * kMotionSteps, 8) << block << " at " << time;
    }
  }
}

// Lanczos's kernel of three lobes, scaled to unit gain, on samples `step` apart from the -2nd.
double interpolate(const int16_t* first, std::ptrdiff_t step, double fraction) {
  const auto sinc = [](double x) {
    return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
  };
  double sum = 0;
  double gain = 0;
  for (int i = 0; i < kShiftTaps; ++i) {
    const double weight = sinc(i - 2 - fraction) * sinc((i - 2 - fraction) / 3);
    sum += weight * first[i * step];
    gain += weight;
  }
  return sum / gain;
}

TEST_P(FlowKernels, ResidualIsOneShiftAcrossLessOneDown) {
  const PaddedImage lines = moved(0, 0, 64);
  const PaddedImage picture = moved(3.3, -1.6, 64);
  const std::array<ResidualBlock, 2> blocks = {
      {{lines.row(1) + 3, picture.row(2) + 5, 19, 0, {16384, -8192}},
       {lines.row(7) + 20, picture.row(9), 0, 45, {32767, 4096}}}};
  PlaneBuffer<int16_t> out(2 * kFlowColumns, 3 * kFlowRows);
  const std::ptrdiff_t stride = lines.stride();
  find_residuals(blocks, stride, {out.row(0), out.row(kFlowRows), out.row(2 * kFlowRows)},
                 out.view().stride);
  for (int y = 0; y < kFlowRows; ++y) {
    for (int x = 0; x < 2 * kFlowColumns; ++x) {
      const ResidualBlock& block = blocks[x / kFlowColumns];
      const int column = x % kFlowColumns;
      const double gap =
          interpolate(block.lines + y * stride + column, 1, double(block.across) / kMotionSteps) -
          interpolate(block.picture + 2 * y * stride + column, stride,
                      double(block.down) / kMotionSteps);
      // Six products are rounded.
      EXPECT_NEAR(out.row(y)[x], gap, 4) << x << " " << y;
      for (const int k : {0, 1})
        EXPECT_NEAR(out.row(y + (k + 1) * kFlowRows)[x], out.row(y)[x] * block.factors[k] / 32768.0,
                    0.5);
    }
  }
}

}  // namespace
}  // namespace scanline
