#include <gtest/gtest.h>

#include "tests/support/decks.h"

namespace scanline::test::faults {
namespace {

constexpr Take kOne = {.frames = 1, .interlaced = false};
const Samples kGrey(kWidth* kHeight, 128);

std::array<Samples, 3> smeared(std::array<Samples, 3> planes, double late = 4, double low = 2) {
  for (const int c : {1, 2}) planes[c] = blurred(blurred(planes[c], 5, late), 1, low, true);
  return planes;
}

const std::array<Samples, 3>& taped() {
  static const auto kPlanes = smeared(filmed_tiles());
  return kPlanes;
}

TEST(ColourFocus, MeasuresHowLateAndLowColourIs) {
  for (const auto& [late, low] : {std::pair{4.0, 2.0}, {-2.5, 0.0}}) {
    const Scene scene = still(smeared(filmed_tiles(), late, low), 1);
    for (const bool interlaced : {false, true}) {
      EXPECT_NEAR(attempt("colourfocus", scene, {1, interlaced, "current-shift-x"}).reading, late,
                  0.5);
      EXPECT_NEAR(attempt("colourfocus", scene, {1, interlaced, "current-shift-y"}).reading, low,
                  0.5);
    }
  }
  EXPECT_NEAR(attempt("colourfocus", still(taped()), {1, false, "current-smear"}).reading, 5, 1);
}

TEST(ColourFocus, GivesColourItsEdgesInEveryLayout) {
  for (const auto& [format, scale, interlaced] : {std::tuple{"Y42B", 1, false},
                                                  {"Y42B", 1, true},
                                                  {"I420", 1, false},
                                                  {"I422_10LE", 4, false},
                                                  {"Y444_16LE", 256, false}}) {
    const Take take = {1, interlaced, nullptr, format};
    const Image truth = attempt("identity", still(filmed_tiles(), 0, scale), take).in[0];
    const auto want = [&](int c, int x, int y) { return truth.at(c, x, y); };
    const Trial moved = attempt("colourfocus method=shift", still(taped(), 0, scale), take);
    const Trial focused = attempt("colourfocus", still(taped(), 0, scale), take);
    for (const int c : {1, 2}) {
      EXPECT_LT(error_of(moved.out[0], want, c), 0.8 * error_of(moved.in[0], want, c)) << format;
      EXPECT_LT(error_of(focused.out[0], want, c), 0.85 * error_of(moved.out[0], want, c))
          << format;
    }
    const auto given = [&](int c, int x, int y) { return focused.in[0].at(c, x, y); };
    EXPECT_EQ(compare(focused.out[0], given).worst, 0) << format;
  }
}

TEST(ColourFocus, MendsRgbToo) {
  const auto in_rgb = [](const std::array<Samples, 3>& planes) -> Scene {
    return [yuv = still(planes)](int c, int x, int y, int time) {
      const double cb = yuv(1, x, y, time) - 128;
      const double cr = yuv(2, x, y, time) - 128;
      const double more = c == 0 ? 1.402 * cr : c == 1 ? -0.344 * cb - 0.714 * cr : 1.772 * cb;
      return static_cast<int>(std::lround(yuv(0, x, y, time) + more / 2));
    };
  };
  const Trial trial = attempt("colourfocus", in_rgb(taped()), {1, false, nullptr, "RGB"});
  const Image::Painter want = instant(in_rgb(filmed_tiles()), 0);
  for (const int c : {0, 1, 2})
    EXPECT_LT(error_of(trial.out[0], want, c), 0.7 * error_of(trial.in[0], want, c));
}

TEST(ColourFocus, AStatedShiftIsExact) {
  const Trial trial = attempt("colourfocus strength=0 auto-shift=false shift-x=4 shift-y=-2",
                              pan(0, 0), {.frames = 1});
  const auto want = [&](int c, int x, int y) { return trial.in[0].at(c, x + 4, y - 2); };
  for (const int c : {1, 2}) EXPECT_EQ(compare(trial.out[0], want, 6, c).worst, 0);
}

// The upper half has the fault, so the model is at work on the lower half too.
TEST(ColourFocus, AnEdgeInLumaAloneGetsNoColourAndOneInColourAloneStays) {
  std::array<Samples, 3> planes = filmed_tiles();
  for (int i = kWidth * kHeight / 2; i < kWidth * kHeight; ++i) {
    const int x = i % kWidth;
    if (x > 128) planes[0][i] = 120;
    planes[1][i] = planes[2][i] = x < 192 ? 90.3 : 170.3;
  }
  for (const auto& [format, scale] : {std::pair{"Y42B", 1}, {"Y444_16LE", 256}}) {
    const Trial trial =
        attempt("colourfocus", still(smeared(planes), 0, scale), {1, false, nullptr, format});
    ASSERT_EQ(trial.untouched, 0);
    const Image& in = trial.in[0];
    const Image& out = trial.out[0];
    for (int y = 110; y < kHeight; ++y) {
      for (int x = 0; x < 140; ++x) ASSERT_EQ(out.at(1, x, y), in.at(1, x, y)) << x << ", " << y;
    }
    const int steepness = in.at(1, 200, 130) - in.at(1, 192, 130);
    EXPECT_GE(out.at(1, 196, 130) - out.at(1, 188, 130), steepness) << format;
  }
}

TEST(ColourFocus, LeavesSoundAndGreyPicturesUntouched) {
  const auto& sharp = filmed_tiles();
  const auto soft = [&](int c) { return blurred(blurred(sharp[c], 3), 3, 0, true); };
  const std::array scenes = {still(sharp, 1), still({soft(0), soft(1), soft(2)}, 1),
                             still({sharp[0], kGrey, kGrey}), still({sharp[0], kGrey, kGrey}, 2),
                             still({kGrey, taped()[1], taped()[2]}, 1)};
  for (size_t i = 0; i < scenes.size(); ++i) {
    for (const char* format : {"Y42B", "I420"})
      EXPECT_EQ(attempt("colourfocus", scenes[i], {2, false, nullptr, format}).untouched, 2) << i;
  }
  EXPECT_EQ(attempt("colourfocus strength=0", still(taped()), kOne).untouched, 1);
}

TEST(ColourFocus, WidensDvAndSharpensItsColour) {
  std::array<Samples, 3> planes = filmed_tiles();
  for (const int c : {1, 2}) planes[c] = blurred(planes[c], 2);
  const Take dv = {1, false, nullptr, "Y41B"};
  const Trial plain = attempt("colourfocus widen=true strength=0", still(planes), dv);
  const Trial focused = attempt("colourfocus widen=true", still(planes), dv);
  const Scene truth = still(filmed_tiles());
  const auto want = [&](int c, int x, int y) { return truth(c, x & ~1, y, 0); };
  EXPECT_LT(error_of(plain.out[0], want, 1), error_of(plain.in[0], want, 1));
  EXPECT_LT(error_of(focused.out[0], want, 1), 0.85 * error_of(plain.out[0], want, 1));
}

TEST(ColourFocus, IsSteadyAndTheSameOnAnyNumberOfThreads) {
  const Scene scene = still(taped());
  const Trial trial = attempt("colourfocus n-threads=1", scene, {.frames = 9, .interlaced = false});
  for (int frame = 3; frame < 9; ++frame) {
    const auto before = [&](int c, int x, int y) { return trial.out[frame - 1].at(c, x, y); };
    EXPECT_LT(error_of(trial.out[frame], before, 1), 0.5) << frame;
  }
  EXPECT_TRUE(attempt("colourfocus n-threads=5", scene, kOne).out[0] == trial.out[0]);
}

}  // namespace
}  // namespace scanline::test::faults
