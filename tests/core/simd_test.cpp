// Every Highway kernel against a plain reference, on each target that this machine can run.
#include "common/base/simd.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <random>

#include "common/comb/models.h"
#include "common/fields/models.h"
#include "common/fields/stillness.h"
#include "common/flow/innovation.h"
#include "common/flow/patch_match.h"
#include "common/gated/gated_filter.h"
#include "common/peaking/circuit.h"
#include "tests/support/gated_reference.h"
#include "tests/support/peak_reference.h"

namespace scanline {
namespace {

class Simd : public testing::TestWithParam<int64_t> {
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

INSTANTIATE_TEST_SUITE_P(Targets, Simd, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

// Waves with noise that grows along the row, so that the gate meets many cases.
template <class T>
std::vector<PlaneBuffer<T>> make_sources(int width, int height, int code) {
  std::mt19937 random(width);
  std::vector<PlaneBuffer<T>> sources(24);
  int index = 0;
  for (PlaneBuffer<T>& source : sources) {
    source.resize(width, height, kGatedSlack);
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        const int speed = x / 64;
        const double wave = 128 + 135 * std::sin(0.2 * x + 0.5 * y + 0.05 * index * speed);
        const double noise = (random() % 1000 / 1000.0 - 0.5) * (x % 48);
        source.row(y)[x] = static_cast<T>(std::clamp(wave + noise, 0.0, 255.0) * code);
      }
      extend_row(source.row(y), width, kGatedReach);
    }
    ++index;
  }
  return sources;
}

template <class T>
void check_gated(const GatedModel& model, int code, double tolerance, bool in_place = false) {
  constexpr int kHeight = 11;
  constexpr int kBegin = 4;
  constexpr T kCanary = 77;
  GatedScratch scratch;
  for (const int width : {300, 1, 33}) {
    const auto sources = make_sources<T>(width, kHeight, code);
    const auto source = [&](int index, int y) { return sources[index].view().clamped_row(y); };
    std::vector<T> got(static_cast<size_t>(kHeight + 1) * (width + 1), kCanary);
    const auto output = [&](int y) { return &got[y * (width + 1)]; };
    run_gated(
        model,
        GatedBand<T>{width, kBegin, kHeight, float(code), 255 * code, source, output, in_place},
        scratch);

    const test::GatedReference reference(model, width, code, sizeof(T) == 1,
                                         [&](int index, int x, int y) -> double {
                                           return source(index, y)[std::clamp(x, 0, width - 1)];
                                         });
    for (int y = 0; y <= kHeight; ++y) {
      const bool written = y >= kBegin && y < kHeight;
      const std::vector<double> want =
          written ? reference.row(y) : std::vector<double>(width, kCanary);
      for (int x = 0; x < width; ++x) {
        const double held =
            std::is_integral_v<T> ? std::clamp(want[x], 0.0, 255.0 * code) : want[x];
        ASSERT_NEAR(output(y)[x], held, written ? tolerance : 0)
            << width << " wide, at " << x << "," << y;
      }
      ASSERT_EQ(output(y)[width], kCanary);
    }
  }
}

TEST_P(Simd, GatedBytesMatchTheReference) {
  check_gated<uint8_t>(models::kDeinterlaceLuma, 1, 0.75);
  check_gated<uint8_t>(models::kDeinterlaceChroma, 1, 0.75);
}

TEST_P(Simd, GatedWordsMatchTheReference) {
  check_gated<uint16_t>(models::kDeinterlaceLuma, 256, 1);
}

TEST_P(Simd, GatedFloatsMatchTheReference) {
  check_gated<float>(models::kNtscLumaPast, 1, 0.02);
  check_gated<float>(models::kPalChroma, 1, 0.02);
  check_gated<float>(models::kDeinterlaceMotion, 1, 0.02);
}

TEST_P(Simd, GatedFloatsReadInPlaceMatchTheReference) {
  check_gated<float>(models::kPalLuma2D, 1, 0.02, true);
  check_gated<float>(models::kNtscLuma3D, 1, 0.02, true);
}

template <class T>
void check_stillness() {
  std::mt19937 random(1);
  for (const int width : {1, 15, 64, 131}) {
    std::array<std::vector<T>, 8> rows;
    for (auto& row : rows) {
      for (int x = 0; x < width; ++x)
        row.push_back(static_cast<T>((x % 2 != 0 ? -4 : 0) + random() % 4));
    }
    std::vector<T> got(width + 1, 99);
    const auto at = [&](int index) { return rows[index].data(); };
    const RowsAround<T> around{at(0), at(1), {at(2), at(3), at(4)}, {at(5), at(6), at(7)}};
    std::vector<T> limited = got;
    std::vector<T> want = got;
    std::vector<T> want_limited = got;
    keep_still_samples(got.data(), around, width, 2);
    limit_to_change(limited.data(), at(3), around, width);
    for (int x = 0; x < width; ++x) {
      const auto gap = [&](int a, int b) { return std::abs(rows[a][x] - rows[b][x]); };
      const int change = std::max({gap(0, 1), gap(2, 3), gap(3, 4), gap(5, 6), gap(6, 7)});
      if (change <= 2) want[x] = rows[1][x];
      want_limited[x] = std::clamp(99, rows[3][x] - change, rows[3][x] + change);
    }
    EXPECT_EQ(got, want);
    EXPECT_EQ(limited, want_limited);
  }
}

TEST_P(Simd, StillSamplesMatchTheReference) {
  check_stillness<uint8_t>();
  check_stillness<uint16_t>();
}

PaddedImage waves(double dx, double dy) {
  PaddedImage image;
  image.resize(48, 32);
  for (int y = 0; y < 32; ++y) {
    for (int x = 0; x < 48; ++x) {
      image.row(y)[x] =
          static_cast<float>(50 * std::sin(0.3 * (x - dx)) + 40 * std::cos(0.35 * (y - dy)));
    }
    image.pad(y);
  }
  return image;
}

TEST_P(Simd, PatchMatchFindsAKnownShiftAndReportsItsError) {
  const PaddedImage from = waves(0, 0);
  const PaddedImage to = waves(3.3, -1.6);
  const std::array<Motion, 2> guesses = {{{-4, 3}, {2.25F, -0.5F}}};
  double squares = 0;
  for (int y = 12; y < 12 + kPatchRows; ++y) {
    for (int x = 16; x < 16 + kPatchColumns; ++x) {
      const auto across = [&](int row) {
        return 0.75 * to.row(row)[x + 2] + 0.25 * to.row(row)[x + 3];
      };
      squares += std::pow((across(y - 1) + across(y)) / 2 - from.row(y)[x], 2);
    }
  }
  EXPECT_NEAR(match_patch(from, to, 16, 12, guesses, 0).error,
              squares / (kPatchRows * kPatchColumns), 0.01);
  const Motion found = match_patch(from, to, 16, 12, guesses, 3);
  EXPECT_NEAR(found.x, 3.3, 0.05);
  EXPECT_NEAR(found.y, -1.6, 0.05);
}

TEST_P(Simd, InnovationIsOneFilterAcrossLessOneDown) {
  const PaddedImage lines = waves(0, 0);
  const PaddedImage picture = waves(3.3, -1.6);
  const std::array<float, kShiftTaps> across = {0.1F, -0.2F, 0.7F, 0.5F, -0.15F, 0.05F};
  const std::array<float, kShiftTaps> down = {0.02F, -0.1F, 0.3F, 0.9F, -0.2F, 0.08F};
  PlaneBuffer<float> out(16, 4);
  innovate(out.view(), {lines.row(1) + 3, lines.stride(), across},
           {picture.row(2) + 5, picture.stride(), down});
  for (int y = 0; y < 4; ++y) {
    for (int x = 0; x < 16; ++x) {
      double sum = 0;
      for (int i = 0; i < kShiftTaps; ++i) {
        sum +=
            across[i] * lines.row(1 + y)[3 + x + i] - down[i] * picture.row(2 + 2 * y + i)[5 + x];
      }
      EXPECT_NEAR(out.row(y)[x], sum, 1e-3) << x << " " << y;
    }
  }
}

template <class T>
void check_peaking(const PeakKernel& kernel, int depth, bool interlaced) {
  constexpr int kHeight = 7;
  const int top = (1 << depth) - 1;
  PlaneBuffer<uint16_t> scratch;
  for (const int width : {1, 15, 33, 100}) {
    std::mt19937 random(width);
    PlaneBuffer<T> in(width, kHeight);
    PlaneBuffer<T> out(width, kHeight, 1);
    for (int y = 0; y < kHeight; ++y) {
      for (int x = 0; x < width; ++x) {
        const int wild = random() % 3 == 0 ? top * (random() % 2) : random() % (top + 1);
        in.row(y)[x] = x < 20 ? wild : top / 2 + wild / 16;
      }
      out.row(y)[width] = 77;
    }
    const Plane<const T> source = in.view();
    peak_rows(kernel, source, out.view(), {0, kHeight, interlaced, depth}, scratch);
    for (int y = 0; y < kHeight; ++y) {
      for (int x = 0; x < width; ++x) {
        const double want = test::peak_reference(kernel, source, x, y, interlaced);
        ASSERT_NEAR(out.row(y)[x], std::clamp<double>(want, 0, top), 1.01)
            << depth << " bits, width " << width << ", at " << x << ", " << y;
      }
      ASSERT_EQ(out.row(y)[width], 77);
    }
  }
}

TEST_P(Simd, PeakingMatchesItsReference) {
  PeakKernel colour = make_circuit({0.93, 2.25}, 0);
  colour.pedestal = 100;
  const PeakKernel gliding = {.across = gliding_taps(1.3, 0), .halo_across = 1};
  for (PeakKernel kernel : {gliding, make_circuit({0, 2}, 0), make_circuit({1, 3}, 0.5), colour}) {
    for (const float gain : {0.4F, 1.0F, 3.7F, 8.0F}) {
      for (const float halo : {0.0F, 0.03F, 1.0F}) {
        SCOPED_TRACE(testing::Message() << "gain " << gain << ", halo " << halo);
        kernel.down = gliding_taps(2, 0);
        kernel.gain_across = gain;
        kernel.gain_down = gain / 2;
        kernel.coring = 1.5F;
        kernel.halo = halo;
        kernel.halo_down = 1;
        check_peaking<uint8_t>(kernel, 8, gain > 1);
        for (const int depth : {10, 16}) check_peaking<uint16_t>(kernel, depth, gain > 1);
      }
    }
  }
}

}  // namespace
}  // namespace scanline
