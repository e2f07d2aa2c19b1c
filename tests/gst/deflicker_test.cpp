#include <gtest/gtest.h>

#include <map>

#include "tests/support/faults.h"

namespace scanline::test::faults {
namespace {

using Gain = std::function<double(int x, int y, int time)>;

constexpr int kMiddle = 5;
constexpr Take kTake = {.frames = 11, .interlaced = false, .reading = "current-flicker"};
const Light kPicture = panning(1.5, 0.5);

Light lit(const Light& light, const Gain& gain) {
  return [=](int x, int y, int time) {
    return kBlack + (light(x, y, time) - kBlack) * gain(x, y, time);
  };
}

// No run of it has a mean or a slope to speak of.
double beat(int time) { return std::sin(2.2 * time + 1); }
double even(int /*x*/, int /*y*/, int time) { return 1 + 0.06 * beat(time); }

// Over all the frames, as a share of what it was.
double left_of(const Trial& trial, const Light& truth, bool interlaced = false) {
  double before = 0;
  double after = 0;
  for (int frame = 0; frame < std::ssize(trial.in); ++frame) {
    const auto wanted = interlaced ? woven(in_grey(truth), frame) : instant(in_grey(truth), frame);
    before += error_of(trial.in[frame], wanted);
    after += error_of(trial.out[frame], wanted);
  }
  return after / before;
}

TEST(Deflicker, SteadiesTheWholeFrameAndReadsItsFlicker) {
  const Trial trial = attempt("deflicker", lit(kPicture, even), kTake);
  EXPECT_LT(left_of(trial, kPicture), 0.3);
  EXPECT_GT(trial.reading, 3);  // The gain's standard deviation is 4.2%.
  EXPECT_LT(trial.reading, 10);
}

TEST(Deflicker, SteadiesLightThatDiffersAcrossTheFrame) {
  const Gain uneven = [](int x, int y, int time) {
    const double across = 2.0 * x / kWidth - 1;
    const double down = 2.0 * y / kHeight - 1;
    return 1 + 0.05 * beat(time) * across + 0.05 * beat(time + 2) * (down * down + down / 2);
  };
  EXPECT_LT(left_of(attempt("deflicker", lit(kPicture, uneven), kTake), kPicture), 0.4);
}

TEST(Deflicker, TreatsEachFieldOfVideo) {
  EXPECT_LT(left_of(attempt("deflicker", lit(kPicture, even), {.frames = 5}), kPicture, true), 0.3);
}

TEST(Deflicker, StrengthIsTheShareThatIsRemoved) {
  EXPECT_NEAR(left_of(attempt("deflicker strength=0.5", lit(kPicture, even), kTake), kPicture), 0.5,
              0.1);
}

TEST(Deflicker, TreatsDeepSamplesAndEachOfRedGreenAndBlue) {
  for (const auto& [format, scale, black] : {std::tuple{"Y444_10LE", 4, 64}, {"RGB", 1, 0}}) {
    const auto scene = [&, scale = scale, black = black](double swing) -> Scene {
      return [=](int, int x, int y, int time) {
        return std::lround(black + scale * kPicture(x, y, time) * (1 + swing * beat(time)));
      };
    };
    const Trial trial = attempt("deflicker", scene(0.06), {9, false, nullptr, format});
    for (int c = 0; c < (black == 0 ? 3 : 1); ++c) {
      EXPECT_LT(error_of(trial.out[3], instant(scene(0), 3), c),
                0.3 * error_of(trial.in[3], instant(scene(0), 3), c))
          << format;
    }
  }
}

const std::map<std::string, Light> kMeant = {
    {"a pan", kPicture},
    {"a flash", lit(kPicture, [](int, int, int time) { return time == kMiddle ? 1.4 : 1; })},
    {"a fade", lit(kPicture, [](int, int, int time) { return 1 - 0.07 * time; })},
    {"a lamp", lit(kPicture, [](int, int, int time) { return time < kMiddle ? 0.7 : 1.1; })},
    {"a strobe", lit(kPicture, [](int, int, int time) { return time % 3 == 0 ? 1.2 : 0.5; })},
    {"a cut", [](int x, int y, int time) {
       return time < kMiddle ? kPicture(x, y, time) : 0.85 * kPicture(x, y + 300, time);
     }}};

TEST(Deflicker, PassesWhatIsMeantUntouched) {
  auto scenes = kMeant;
  scenes["a faint flash"] = lit(kPicture, [](int, int, int t) { return t == kMiddle ? 1.1 : 1; });
  scenes["a fade that begins"] =
      lit(kPicture, [](int, int, int time) { return 1 - 0.1 * std::max(time - kMiddle, 0); });
  scenes["a blinking sign"] = [](int x, int y, int time) {
    return kPicture(x, y, time) + (x < 70 && y < 70 ? 30 * beat(time) : 0);
  };
  for (const auto& [name, scene] : scenes) {
    EXPECT_EQ(attempt("deflicker", noisy(scene, 2), kTake).untouched, kTake.frames) << name;
  }
}

TEST(Deflicker, KeepsWhatIsMeantOnAFilmThatFlickers) {
  const Gain slight = [](int, int, int time) { return 1 + 0.03 * beat(time); };
  for (const auto& [name, scene] : kMeant) {
    const double left = left_of(attempt("deflicker", lit(scene, slight), kTake), scene);
    EXPECT_LE(left, name == "a strobe" ? 1 : 0.7) << name;
  }
}

}  // namespace
}  // namespace scanline::test::faults
