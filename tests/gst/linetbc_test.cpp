#include <map>

#include <gtest/gtest.h>

#include "tests/support/faults.h"

namespace scanline::test::faults {
namespace {

// A scene with a value between the samples too.
using Smooth = std::function<double(double x, int y, int time)>;
// How far right of its place a row of the frame lies.
using Error = std::function<double(int y, int time)>;

constexpr int kMiddle = 3;
constexpr Take kTake = {.frames = 7, .reading = "current-jitter"};

double drifting(double x, int y, int time) { return ground(x - 1.5 * time, y - 0.5 * time); }

double ramp(double x) { return x > 8 ? 1 : x < -8 ? 0 : 0.5 + 0.5 * std::tanh(x / 1.2); }

Smooth barred(const Smooth& scene) {
  return [=](double x, int y, int time) {
    return kBlack + (scene(x, y, time) - kBlack) * ramp(x - 7) * ramp(kWidth - 8 - x);
  };
}

// Each line of a field is 0.9 like the one before.
Error wobble(double size, int seed = 5) {
  std::vector<double> errors(32 * kHeight);
  for (int i = 0; i < std::ssize(errors); ++i) {
    const double fresh = size * gauss(seed, i, 0, 0);
    errors[i] = i % kHeight < 2 ? fresh : 0.9 * errors[i - 2] + std::sqrt(1 - 0.81) * fresh;
  }
  return [=](int y, int time) { return errors[time * kHeight + y]; };
}

Light played(const Smooth& scene, const Error& error) {
  return noisy([=](int x, int y, int time) { return scene(x - error(y, time), y, time); }, 1);
}

Image::Painter steady(const Smooth& scene, int frame = kMiddle) {
  return woven(in_grey([=](int x, int y, int time) { return scene(x, y, time); }), frame);
}

// The error that is left in a frame, as a share of what it had.
double left_of(const Trial& trial, const Smooth& scene, int frame = kMiddle) {
  return error_of(trial.out[frame], steady(scene, frame)) /
         error_of(trial.in[frame], steady(scene, frame));
}

TEST(LineTbc, PutsLinesBackByTheBarsFromFirstFrameToLast) {
  const Smooth scene = barred(drifting);
  for (const char* launch : {"linetbc", "linetbc fast=true"}) {
    const Trial trial = attempt(launch, played(scene, wobble(1.2)), kTake);
    for (const int frame : {0, kMiddle, 6}) EXPECT_LT(left_of(trial, scene, frame), 0.33) << frame;
    EXPECT_NEAR(trial.reading, 1.2, 0.35);
  }
}

TEST(LineTbc, WorksWithoutBars) {
  EXPECT_LT(left_of(attempt("linetbc", played(drifting, wobble(1.2)), kTake), drifting), 0.65);
}

TEST(LineTbc, IsNotMisledByAMaskThatWasPaintedLater) {
  const Light tape = played(drifting, wobble(1.2));
  const Light masked = [&](int x, int y, int time) {
    return x < 8 || x >= kWidth - 8 ? kBlack : tape(x, y, time);
  };
  EXPECT_LT(left_of(attempt("linetbc", masked, kTake), drifting), 0.7);
}

TEST(LineTbc, StraightensASteadyBendAtTheTop) {
  const Error slight = wobble(0.3);
  const Error bent = [&](int y, int time) { return slight(y, time) + 5 * std::exp(-y / 24.0); };
  const Smooth scene = barred(drifting);
  EXPECT_LT(left_of(attempt("linetbc", played(scene, bent), kTake), scene), 0.45);
}

TEST(LineTbc, ShortensLinesThatStretch) {
  const Smooth scene = barred(drifting);
  const Error end = wobble(2);
  const Light tape = [&](int x, int y, int time) {
    return scene(x - end(y, time) * x / kWidth, y, time);
  };
  EXPECT_LT(left_of(attempt("linetbc", noisy(tape, 1), kTake), scene), 0.4);
}

TEST(LineTbc, ThreadsDoNotChangeAByte) {
  const Light tape = played(drifting, wobble(1.2));
  EXPECT_TRUE(attempt("linetbc n-threads=1", tape, {.frames = 3}).out ==
              attempt("linetbc n-threads=3", tape, {.frames = 3}).out);
}

TEST(LineTbc, MovesColourAndDeepSamplesToo) {
  const Smooth scene = barred(drifting);
  for (const auto& [format, scale] : {std::pair{"Y42B", 1}, {"I420", 1}, {"I422_10LE", 4}}) {
    const auto coloured = [&, scale = scale](const Error& error) -> Scene {
      return [=](int c, int x, int y, int time) {
        const double place = x - error(y, time);
        const double code = c == 0 ? scene(place, y, time) : 128 + 60 * std::sin(place / 4);
        return static_cast<int>(std::lround(scale * code));
      };
    };
    const Trial trial = attempt("linetbc", coloured(wobble(1.2)), {.frames = 4, .format = format});
    const Trial still = attempt("identity", coloured(wobble(0)), {.frames = 2, .format = format});
    const auto truth = [&](int c, int x, int y) { return still.in[1].at(c, x, y); };
    for (const int c : {0, 1, 2}) {
      EXPECT_LT(error_of(trial.out[1], truth, c), 0.4 * error_of(trial.in[1], truth, c)) << format;
    }
  }
}

TEST(LineTbc, StrengthIsTheShareThatIsTakenBack) {
  const Smooth scene = barred(drifting);
  const Light tape = played(scene, wobble(1.2));
  EXPECT_NEAR(left_of(attempt("linetbc strength=0.5", tape, kTake), scene), 0.55, 0.1);
  EXPECT_EQ(attempt("linetbc strength=0", tape, {.frames = 2}).untouched, 2);
}

const std::map<std::string, Smooth> kInnocent = {
    {"a pan", drifting},
    {"a shaking camera",
     [](double x, int y, int time) {
       return ground(x + 3 * gauss(1, time, 0, 0), y + 2 * gauss(2, time, 0, 0));
     }},
    {"a camera that shakes sideways alone",
     [](double x, int y, int time) { return ground(x + 4 * gauss(1, time, 0, 0), y); }},
    {"a leaning pole",
     [](double x, int y, int) {
       return 60 + 150 * ramp(x - 90 - y / 5.0) * ramp(100 + y / 5.0 - x);
     }},
    {"a ticker",
     [](double x, int y, int time) { return ground(x + (y > 120 && y < 140 ? 5 * time : 0), y); }},
    {"held drawings", [](double x, int y, int time) { return drifting(x, y, time - time % 4); }},
    {"a cut",
     [](double x, int y, int time) { return drifting(x, y + (time > 6 ? 300 : 0), time); }},
    {"a dark shape at the edge", [](double x, int y, int time) {
       return kBlack + (drifting(x, y, time) - kBlack) * ramp(x - 12 - 6 * std::sin(y / 9.0));
     }}};

TEST(LineTbc, PassesSteadyLinesUntouched) {
  for (const auto& [name, scene] : kInnocent) {
    const Trial trial = attempt("linetbc", played(barred(scene), wobble(0)),
                                {.frames = 5, .reading = "current-jitter"});
    EXPECT_EQ(trial.untouched, 5) << name;
    EXPECT_EQ(trial.reading, 0) << name;
  }
}

TEST(LineTbc, KeepsTheSceneOnATapeThatWobbles) {
  for (const auto& [name, scene] : kInnocent) {
    const Smooth shown = barred(scene);
    EXPECT_LT(left_of(attempt("linetbc", played(shown, wobble(1)), kTake), shown), 0.6) << name;
    EXPECT_LT(left_of(attempt("linetbc", played(scene, wobble(1)), kTake), scene), 1.01) << name;
  }
}

}  // namespace
}  // namespace scanline::test::faults
