#include <map>

#include <gtest/gtest.h>

#include "tests/support/faults.h"

namespace scanline::test::faults {
namespace {

const Light kPicture = panning(1.5, 0);
constexpr Take kBrief = {.frames = 4};

// Bars of 6 and 8 samples, and a tear in the last 2 lines of each field.
double taped(int x, int y, int time) {
  x -= y >= kHeight - 4 ? 12 : 0;
  return (x < 6 || x >= kWidth - 8 ? kBlack + 3 : kPicture(x, y, time)) + 2 * gauss(0, x, y, time);
}

// The width of clean black at the left, right, top and bottom. All inside that must be as it was.
std::array<int, 4> masked(const Image& in, const Image& out) {
  const auto run = [&](int x, int y, int across, int down) {
    int count = 0;
    while (out.at(0, x + count * across, y + count * down) == kBlack) ++count;
    return count;
  };
  const std::array rim = {run(0, kHeight / 2, 1, 0), run(kWidth - 1, kHeight / 2, -1, 0),
                          run(kWidth / 2, 0, 0, 1), run(kWidth / 2, kHeight - 1, 0, -1)};
  const auto wanted = [&](int c, int x, int y) {
    const bool inside = x >= rim[0] && x < kWidth - rim[1] && y >= rim[2] && y < kHeight - rim[3];
    return inside ? in.at(c, x, y) : kBlack;
  };
  EXPECT_EQ(compare(out, wanted).worst, 0);
  return rim;
}

TEST(EdgeTrim, MasksATapesBarsAndTearFromTheFirstFrame) {
  const Trial trial = attempt("edgetrim", Light(taped), kBrief);
  for (const int frame : {0, 3}) {
    // A noisy bar takes one more sample, for the slope of its edge.
    EXPECT_EQ(masked(trial.in[frame], trial.out[frame]), (std::array{7, 9, 0, 4}));
  }
}

TEST(EdgeTrim, MasksHalfLines) {
  const Light halves = [](int x, int y, int time) {
    const bool blank = (y == 0 && x < kWidth / 2) || (y == kHeight - 1 && x > kWidth / 2);
    return blank ? kBlack : kPicture(x, y, time);
  };
  const Trial trial = attempt("edgetrim", halves, kBrief);
  EXPECT_EQ(masked(trial.in[1], trial.out[1]), (std::array{0, 0, 1, 1}));
}

TEST(EdgeTrim, LeavesWhatIsPicture) {
  const std::map<std::string, Light> scenes = {
      {"plain", kPicture},
      {"a scene that darkens to one side",
       [](int x, int y, int time) {
         return kBlack + (kPicture(x, y, time) - kBlack) * std::clamp((x - 4) / 60.0, 0.0, 1.0);
       }},
      {"a dark doorway",
       [](int x, int y, int time) { return x < 40 ? kBlack : kPicture(x, y, time); }},
      {"a leaning shadow",
       [](int x, int y, int time) { return x < y / 4 ? kBlack : kPicture(x, y, time); }},
      {"slanting stripes",
       [](int x, int y, int) { return 120 + 80 * std::sin((x + 3 * y) / 9.0); }},
      {"night", [](int, int, int) { return kBlack; }}};
  for (const auto& [name, scene] : scenes) {
    for (const char* mode : {"edgetrim", "edgetrim mode=crop"}) {
      EXPECT_EQ(attempt(mode, noisy(scene, 2), {.frames = 3}).untouched, 3) << name << ", " << mode;
    }
  }
}

TEST(EdgeTrim, CropsALetterboxButNotItsSubtitles) {
  const auto boxed = [](bool subtitle) -> Light {
    return [=](int x, int y, int time) {
      if (subtitle && y >= kHeight - 16 && y < kHeight - 8 && x > 100 && x < 150) return 235.0;
      return y < 24 || y >= kHeight - 24 ? kBlack : kPicture(x, y, time);
    };
  };
  EXPECT_EQ(attempt("edgetrim", boxed(false), kBrief).untouched, kBrief.frames);
  const Trial bare = attempt("edgetrim mode=crop", boxed(false), kBrief);
  ASSERT_EQ(bare.out[0].height, kHeight - 48);
  const auto inside = [&](int c, int x, int y) { return bare.in[0].at(c, x, y + 24); };
  EXPECT_EQ(compare(bare.out[0], inside).worst, 0);
  EXPECT_EQ(attempt("edgetrim mode=crop", boxed(true), kBrief).out[0].height, kHeight - 24 - 8);
}

TEST(EdgeTrim, ACropKeepsTheColourAndTheFieldsInPlace) {
  const Trial trial = attempt("edgetrim mode=crop left=3 right=6 top=1 bottom=8", pan(1, 0),
                              {.frames = 1, .format = "I420"});
  ASSERT_EQ(trial.out[0].width, kWidth - 4 - 6);
  ASSERT_EQ(trial.out[0].height, kHeight - 4 - 8);
  const auto inside = [&](int c, int x, int y) { return trial.in[0].at(c, x + 4, y + 4); };
  for (const int c : {0, 1, 2}) EXPECT_EQ(compare(trial.out[0], inside, 0, c).worst, 0);
}

TEST(EdgeTrim, PaintsTheBlackOfEachFormat) {
  for (const auto& [format, black] : {std::pair{"Y444", std::array{16, 128, 128}},
                                      {"I422_10LE", {64, 512, 512}},
                                      {"RGB", {0, 0, 0}}}) {
    const Trial trial =
        attempt("edgetrim left=4 right=0 top=0 bottom=0", pan(0, 0), {1, true, nullptr, format});
    for (const int c : {0, 1, 2}) {
      EXPECT_EQ(trial.out[0].at(c, 3, 9), black[c]) << format;
      EXPECT_EQ(trial.out[0].at(c, 4, 9), trial.in[0].at(c, 4, 9)) << format;
    }
  }
}

TEST(EdgeTrim, RefusesACropThatLeavesNothing) {
  Harness harness("edgetrim mode=crop left=20 right=20", video_caps("I420", 32, 24));
  EXPECT_NE(harness.push(instant(pan(0, 0), 0)), GST_FLOW_OK);
  EXPECT_NE(harness.message().find("left"), std::string::npos);
}

}  // namespace
}  // namespace scanline::test::faults
