// The kernels of colourfocus, the learnt peaking and the doubler, against their formulas in plain
// arithmetic, on each target that this machine has.
#include <gtest/gtest.h>

#include <random>

#include "common/base/serial.h"
#include "common/restore/colour/focus_rows.h"
#include "common/restore/colour/models/focus.h"
#include "common/restore/peaking/models/unblur.h"
#include "common/restore/peaking/models/unblur_fast.h"
#include "common/restore/peaking/unblur_rows.h"
#include "common/restore/scaling/doubler.h"
#include "common/restore/scaling/models/doubler.h"
#include "tests/support/gated_reference.h"
#include "tests/support/targets.h"

namespace scanline {
namespace {

using DetailKernels = test::OnEachTarget;
SCANLINE_ON_EACH_TARGET(DetailKernels);

constexpr std::array kWidths = {1, 7, 70};
constexpr int kRows = 4;

// Noisy waves, and from column 50 the extremes at random.
struct Codes {
  Codes(int columns, int seed) : width(columns), samples(columns * kRows) {
    std::mt19937 random(seed);
    for (int i = 0; i < std::ssize(samples); ++i) {
      const int y = i / width;
      const double wave = 125 + 60 * std::sin(0.3 * (i % width) + y);
      samples[i] = i % width >= 50 ? random() % 2 * 255 : static_cast<int>(wave) + random() % 8;
    }
  }

  Plane<uint8_t> view() { return {samples.data(), width, width, kRows}; }
  int code(int x, int y) const {
    return samples[std::clamp(y, 0, kRows - 1) * width + std::clamp(x, 0, width - 1)];
  }
  int at(int x, int y) const { return (code(x, y) - 128) * kSignedCode; }

  int width;
  std::vector<uint8_t> samples;
};

int to_code(int sample) { return std::clamp((sample + kSignedCode / 2 + 8192) >> 6, 0, 255); }

TEST_P(DetailKernels, TheDoublerMatchesItsReference) {
  for (const int width : kWidths) {
    Codes in(width, 1);
    const auto source = [&](int index, int x, int y) {
      x = std::clamp(x, 0, width - 1);
      y = std::clamp(y, 0, kRows - 1);
      const int own = in.at(x, y);
      if (index < 2) return own * (index + 1);
      const std::array near = {in.at(x - 1, y), in.at(x + 1, y), in.at(x, y - 1), in.at(x, y + 1),
                               own};
      const auto [low, high] = std::ranges::minmax(near);
      if (index == 2)
        return std::clamp(own - (near[0] + near[1] + near[2] + near[3]) / 4, low - own, high - own);
      const int before = own - near[2 * (index - 3)];
      const int after = near[2 * (index - 3) + 1] - own;
      return before * after <= 0 ? 0 : std::abs(before) < std::abs(after) ? before : after;
    };
    const test::GatedReference<scaling::FourWays<models::Doubler>> reference(width, kSignedCode,
                                                                             source);
    PlaneBuffer<uint16_t> out(2 * width, 2 * kRows, kGatedSlack);
    scaling::Doubler().run({in.view(), 8}, out.view(), Workers());
    for (const int rising : {0, 1}) {
      const auto means = reference.rows(0, 2 * rising);
      const auto halves = reference.rows(0, 2 * rising + 1);
      for (int i = 0; i < 2 * kRows * width; ++i) {
        const int lower = i % 2;
        const auto [y, x] = std::div(i / 2, width);
        const int change = means[y][x] + (2 * lower - 1) * halves[y][x];
        ASSERT_EQ(out.row(2 * y + lower)[2 * x + (lower ^ rising)],
                  std::clamp(256 * in.code(x, y) + 4 * std::clamp(change, -16384, 16383), 0, 65535))
            << x << ", " << y << " of " << width;
      }
    }
  }
}

template <class Model>
void check_unblur(bool fast) {
  for (const int width : kWidths) {
    Codes in(width, 2);
    Codes out(width, 0);
    const auto source = [&](int index, int x, int y) {
      if (index >= peaking::kBlurAcross)
        return std::array{512, 512, 64}[index - peaking::kBlurAcross];
      x = std::clamp(x, 0, width - 1);
      const int own = in.at(x, y);
      if (index != peaking::kHeld) return own * (index + 1);
      const auto [low, high] =
          std::minmax({in.at(x - 2, y), in.at(x - 1, y), own, in.at(x + 1, y), in.at(x + 2, y)});
      return std::clamp(2 * own - in.at(x - 2, y) - in.at(x + 2, y), low - own, high - own);
    };
    peaking::UnblurScratch scratch;
    unblur_rows({in.view(), out.view(), width, 8, {1.2, 0.5, 0}, 1, fast, next_serial()}, 0, kRows,
                scratch);
    const auto changes = test::GatedReference<Model>(width, kSignedCode, source).rows(0);
    for (int i = 0; i < kRows * width; ++i) {
      const auto [y, x] = std::div(i, width);
      ASSERT_EQ(out.code(x, y), to_code(in.at(x, y) + changes[y][x])) << x << ", " << y;
    }
  }
}

TEST_P(DetailKernels, PeakingMatchesItsReference) {
  check_unblur<models::Unblur>(false);
  check_unblur<models::UnblurFast>(true);
}

struct Focus {
  explicit Focus(int width) : luma(2 * width, 3), colour(width, 4), cb(width, 0), cr(width, 0) {}

  colour::FocusJob job(const colour::Kernels& kernels) {
    return {{.width = luma.width, .height = kRows, .chroma_shift_x = 1},
            {luma.view(), colour.view(), colour.view()},
            {cb.view(), cr.view()},
            kernels,
            1,
            next_serial()};
  }

  Codes luma;
  Codes colour;
  Codes cb;
  Codes cr;
  colour::FocusScratch scratch;
};

TEST_P(DetailKernels, ColourMatchesItsReference) {
  for (const int width : kWidths) {
    Focus focus(width);
    const colour::FocusJob job = focus.job({{1.3, 0.6}, {2.4, 1.1}});
    focus_rows(job, 0, kRows, focus.scratch);
    const auto source = [&](int index, int x, int y) {
      return source_row(job, 1, index, y, focus.scratch)[std::clamp(x, 0, width - 1)];
    };
    const auto changes = test::GatedReference<models::Focus>(width, kSignedCode, source).rows(0);
    for (int i = 0; i < kRows * width; ++i) {
      const auto [y, x] = std::div(i, width);
      ASSERT_EQ(focus.cr.code(x, y), to_code(source(colour::kOwn, x, y) + changes[y][x])) << i;
    }
  }
}

// With no smear down the picture, and a shift of whole samples.
TEST_P(DetailKernels, MixedHighsFollowTheirFormula) {
  constexpr double kSmear = 1.5;
  Focus focus(48);
  const colour::FocusJob job = focus.job({{2, 0}, {kSmear, 0}});
  const auto row = [](int y) { return std::clamp(y, 0, kRows - 1); };
  const auto guide = [&](int x, int y) {
    return (focus.luma.at(2 * x - 1, y) + 2.0 * focus.luma.at(2 * x, y) +
            focus.luma.at(2 * x + 1, y)) /
           4;
  };
  const auto own = [&](int x, int y) { return focus.colour.at(x + 2, y); };
  const auto blurred = [&](const auto& plane, int x, int y) {
    double sum = 0;
    double total = 0;
    for (int i = -4; i <= 4; ++i) {
      total += std::exp(-i * i / (2 * kSmear * kSmear));
      sum += std::exp(-i * i / (2 * kSmear * kSmear)) * plane(x + i, y);
    }
    return sum / total;
  };
  const auto smooth = [&](int x, int y) { return blurred(guide, x, y); };
  for (int x = 8; x < 20; ++x) {
    double both = 0;
    double power = 18 * 2.25 * kSignedCode * kSignedCode;
    for (int i = 0; i < 18; ++i) {
      const int u = x / 2 * 2 - 2 + i % 6;
      const int v = row(i / 6);
      const double across = smooth(u + 1, v) - smooth(u - 1, v);
      const double down = smooth(u, v + 1) - smooth(u, v - 1);
      both += across * (own(u + 1, v) - own(u - 1, v)) + down * (own(u, v + 1) - own(u, v - 1));
      power += across * across + down * down;
    }
    const auto got = [&](int index) { return source_row(job, 0, index, 1, focus.scratch)[x]; };
    EXPECT_EQ(got(colour::kOwn), own(x, 1));
    EXPECT_NEAR(got(colour::kSharpened), own(x, 1) - blurred(own, x, 1), 3);
    EXPECT_NEAR(got(colour::kNearHighs), both / power * (guide(x, 1) - smooth(x, 1)), 4);
    EXPECT_NEAR(got(colour::kNearMids), both / power * (smooth(x, 1) - blurred(smooth, x, 1)), 4);
  }
}

}  // namespace
}  // namespace scanline
