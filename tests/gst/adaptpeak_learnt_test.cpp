#include <gtest/gtest.h>

#include <map>

#include "tests/support/decks.h"

namespace scanline::test::faults {
namespace {

const std::string kLearnt = "adaptpeak control=learnt";
constexpr Take kOne = {.frames = 1, .interlaced = false};

std::array<Samples, 3> through_deck(double blur, double halo) {
  std::array<Samples, 3> planes = filmed_tiles();
  planes[0] = blurred(planes[0], blur);
  const Samples lows = blurred(planes[0], 2.2, 0.4);
  for (size_t i = 0; i < lows.size(); ++i) planes[0][i] += halo * (planes[0][i] - lows[i]);
  return planes;
}

TEST(LearntPeaking, ReadsTheBlurAndTheHalos) {
  const auto read = [](const char* name, double blur, double halo) {
    return attempt(kLearnt, still(through_deck(blur, halo), 1), {1, false, name}).reading;
  };
  for (const double blur : {1.0, 1.7}) EXPECT_NEAR(read("current-blur", blur, 0.2), blur, 0.35);
  EXPECT_LT(read("current-halo", 1.2, 0), 0.15);
  EXPECT_GT(read("current-halo", 1.2, 0.7), 0.25);  // Strong ones read low.
}

TEST(LearntPeaking, UndoesBlurInEveryLayoutAndLeavesColour) {
  const auto planes = through_deck(1.4, 0.2);
  for (const auto& [more, format, scale, interlaced] : {std::tuple{"", "I420", 1, false},
                                                        {"", "Y42B", 1, true},
                                                        {"", "I422_10LE", 4, false},
                                                        {"", "GRAY16_LE", 256, false},
                                                        {" fast=true", "I420", 1, false}}) {
    const Trial trial =
        attempt(kLearnt + more, still(planes, 0.5, scale), {1, interlaced, nullptr, format});
    const Image::Painter want = instant(still(filmed_tiles(), 0, scale), 0);
    EXPECT_LT(error_of(trial.out[0], want), 0.8 * error_of(trial.in[0], want)) << format << more;
    const auto given = [&](int c, int x, int y) { return trial.in[0].at(c, x, y); };
    EXPECT_EQ(compare(trial.out[0], given, 0, 1).worst, 0) << format;
  }
  const Samples& luma = planes[0];
  const Trial rgb = attempt(kLearnt, still({luma, luma, luma}), {1, false, nullptr, "RGB"});
  const auto want = [truth = still(filmed_tiles())](int, int x, int y) {
    return truth(0, x, y, 0);
  };
  EXPECT_LT(error_of(rgb.out[0], want, 2), 0.8 * error_of(rgb.in[0], want, 2));
}

// A flat stretch below the tiles, with a step in it or with some pattern on it.
Trial below_tiles(double halo, const std::function<double(int x, int y)>& level) {
  auto planes = through_deck(1.2, halo);
  for (int i = 120 * kWidth; i < kWidth * kHeight; ++i)
    planes[0][i] = level(i % kWidth, i / kWidth);
  return attempt(kLearnt, still(planes), kOne);
}

TEST(LearntPeaking, TakesAwayHalos) {
  const auto edge = [](double x, double sigma) { return std::erf(x / sigma / std::sqrt(2)); };
  const Trial trial = below_tiles(0.8, [&](int x, int) {
    return 120 + 50 * (1.8 * edge(x - 127.5, 1.3) - 0.8 * edge(x - 127.9, 2.55));
  });
  const auto overshoot = [](const Image& image) {
    int most = 0;
    for (int x = 128; x < 140; ++x) most = std::max(most, image.at(0, x, 140) - 170);
    return most;
  };
  EXPECT_LT(overshoot(trial.out[0]), 0.7 * overshoot(trial.in[0]));
}

TEST(LearntPeaking, DoesNotRaiseNoiseBlocksOrDots) {
  const std::map<std::string, std::function<double(int, int)>> patterns = {
      {"nothing", [](int, int) { return 0; }},
      {"noise", [](int x, int y) { return 2 * gauss(0, x, y, 0); }},
      {"blocks", [](int x, int y) { return scatter(x / 8, y / 8, 0, 0, 4) - 2; }},
      {"dots", [](int x, int y) { return 4 * std::sin(1.666 * x + 3.1416 * (y >> 1)); }}};
  for (const auto& [name, pattern] : patterns) {
    const Trial trial = below_tiles(0.2, [&](int x, int y) { return 120 + pattern(x, y); });
    ASSERT_EQ(trial.untouched, 0);
    const auto power = [](const Image& image) {
      int sum = 0;
      for (int i = 132 * kWidth; i < kWidth * kHeight; ++i)
        sum += static_cast<int>(std::pow(image.at(0, i % kWidth, i / kWidth) - 120, 2));
      return sum;
    };
    EXPECT_LE(power(trial.out[0]), 1.1 * power(trial.in[0])) << name;
  }
}

TEST(LearntPeaking, LeavesSharpPicturesAndTheirSoftBackgroundsUntouched) {
  auto portrait = filmed_tiles();
  const Samples soft = blurred(blurred(portrait[0], 3), 3, 0, true);
  for (int i = 0; i < kWidth * kHeight; ++i) {
    if (std::abs(i % kWidth - 128) > 40) portrait[0][i] = soft[i];
  }
  for (const Scene& scene : {still(filmed_tiles(), 1), still(portrait, 1),
                             in_grey(noisy([](int, int, int) { return 100; }, 2))}) {
    const Trial trial = attempt(kLearnt, scene, {2, false, "current-blur"});
    EXPECT_EQ(trial.untouched, 2) << "with a blur of " << trial.reading;
  }
}

TEST(LearntPeaking, IsSteadyAndTheSameOnAnyNumberOfThreads) {
  const Scene scene = still(through_deck(1.2, 0.3));
  const Trial trial = attempt(kLearnt + " n-threads=1", scene, {.frames = 9, .interlaced = false});
  for (int frame = 3; frame < 9; ++frame) {
    const auto before = [&](int c, int x, int y) { return trial.out[frame - 1].at(c, x, y); };
    EXPECT_LT(error_of(trial.out[frame], before), 0.3) << frame;
  }
  EXPECT_TRUE(attempt(kLearnt + " n-threads=5", scene, kOne).out[0] == trial.out[0]);
}

TEST(LearntPeaking, RefusesAComposite) {
  Harness harness("compositeenc ! " + kLearnt, video_caps("I420", 32, 24));
  harness.push(instant(pan(0, 0), 0));
  harness.finish();
  EXPECT_NE(harness.message().find("control"), std::string::npos);
}

}  // namespace
}  // namespace scanline::test::faults
