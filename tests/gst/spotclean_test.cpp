#include <gtest/gtest.h>

#include <map>

#include "tests/support/faults.h"

namespace scanline::test::faults {
namespace {

constexpr Take kFields = {.frames = 5, .reading = "current-spots"};
constexpr Take kFrames = {.frames = 9, .interlaced = false, .reading = "current-spots"};
const Light kPicture = noisy(panning(1.5, 0.5), 1.5);

// Three in each field, above row 64: white, black and noisy. Gives 0 elsewhere.
int streak_at(int x, int y, int time) {
  const int kind = (y - 4) / 20;
  const int top = 4 + 20 * kind + scatter(time, kind, 0, 1, 14);
  const int left = scatter(time, kind, 0, 2, kWidth - 70);
  if (kind > 2 || y / 2 != top / 2 || x < left || x >= left + 40 + 10 * kind) return 0;
  return kind == 0 ? 235 : kind == 1 ? kBlack : 20 + 210 * scatter(x / 2, y, time, 3, 1);
}

// Two specks and a hair in each picture, above row 64.
int dust_at(int x, int y, int time) {
  if (y >= 64) return 0;
  const int kind = (x / 86 + time) % 3;
  const int across = x % 86 - 16 - scatter(time, kind, 0, 1, 50);
  const int down = y - 16 - scatter(time, kind, 0, 2, 32);
  if (kind == 2) return std::abs(across) < 12 && std::abs(down - across * across / 14) < 1 ? 20 : 0;
  const int radius = 2 + scatter(time, kind, 0, 3, 2);
  return across * across + down * down > radius * radius ? 0 : kind == 0 ? 235 : 20;
}

using Marks = int (*)(int x, int y, int time);

Light marked(const Light& light, Marks marks) {
  return [=](int x, int y, int time) {
    const int level = marks(x, y, time);
    return level > 0 ? level : light(x, y, time);
  };
}

Image::Painter frame_of(const Light& light, const Take& take, int frame) {
  return take.interlaced ? woven(in_grey(light), frame) : instant(in_grey(light), frame);
}

// The squared error that is left in all the frames, as a share of what they had.
double left_of(const Trial& trial, const Light& truth, const Take& take) {
  double before = 0;
  double after = 0;
  for (int frame = 0; frame < take.frames; ++frame) {
    before += compare(trial.in[frame], frame_of(truth, take, frame)).mean_square;
    after += compare(trial.out[frame], frame_of(truth, take, frame)).mean_square;
  }
  return after / before;
}

int changed_below(const Trial& trial, int top) {
  int count = 0;
  for (size_t frame = 0; frame < trial.in.size(); ++frame) {
    for (int y = top; y < kHeight; ++y) {
      for (int x = 0; x < kWidth; ++x) {
        count += trial.in[frame].at(0, x, y) != trial.out[frame].at(0, x, y) ? 1 : 0;
      }
    }
  }
  return count;
}

TEST(SpotClean, FillsDropoutsFromFirstFrameToLast) {
  const Trial trial = attempt("spotclean", marked(kPicture, streak_at), kFields);
  EXPECT_LT(left_of(trial, kPicture, kFields), 0.03);
  EXPECT_NEAR(trial.reading, 6, 1);
}

TEST(SpotClean, FillsDustAndHairs) {
  const Trial trial = attempt("spotclean", marked(kPicture, dust_at), kFrames);
  EXPECT_LT(left_of(trial, kPicture, kFrames), 0.05);
  EXPECT_GE(trial.reading, 3);  // The hair may be found in pieces.
  EXPECT_LE(trial.reading, 6);
}

TEST(SpotClean, FillsDustThatLastsTwoFrames) {
  const Light film = marked(kPicture, [](int x, int y, int time) {
    return time / 2 == 2 && std::hypot(x - 100, y - 135) < 3.5 ? 20 : dust_at(x, y, time);
  });
  const Trial trial = attempt("spotclean", film, kFrames);
  for (const int frame : {4, 5}) {
    EXPECT_NEAR(trial.out[frame].at(0, 100, 135), kPicture(100, 135, frame), 10);
  }
}

TEST(SpotClean, FillsFromTheLinesAroundWhenNoFieldIsLikeTheLast) {
  const Light wild = [](int x, int y, int time) { return 60 + ground(x, y + 97 * time) / 2; };
  const Trial trial = attempt("spotclean", marked(wild, streak_at), kFields);
  EXPECT_LT(left_of(trial, wild, kFields), 0.2);
}

TEST(SpotClean, StatedKindAndModeOverruleTheFlags) {
  const Light woven_tape = [](int x, int y, int time) {
    return marked(kPicture, streak_at)(x, y, 2 * time + y % 2);
  };
  Take take = kFields;
  take.interlaced = false;
  const Trial trial = attempt("spotclean mode=interlaced tff=tff kind=tape", woven_tape, take);
  EXPECT_LT(left_of(trial, kPicture, kFields), 0.03);
}

TEST(SpotClean, MendsColourInAnyFormat) {
  for (const auto& [format, scale] : {std::pair{"Y42B", 1}, {"I420", 1}, {"I422_10LE", 4}}) {
    const auto tape = [scale = scale](bool worn) -> Scene {
      return [=](int c, int x, int y, int time) {
        const int mark = worn ? streak_at(x, y, time) : 0;
        if (c > 0) return scale * (mark > 0 ? 128 : 90 + 40 * c + 30 * (c - 1) - y / 8);
        return scale * (mark > 0 ? mark : static_cast<int>(kPicture(x, y, time)));
      };
    };
    const Take take = {.frames = 3, .format = format};
    const Trial trial = attempt("spotclean", tape(true), take);
    const Image whole = attempt("identity", tape(false), take).in[1];
    const auto truth = [&](int c, int x, int y) { return whole.at(c, x, y); };
    for (const int c : {0, 2}) {
      EXPECT_LT(compare(trial.out[1], truth, 0, c).mean_square,
                0.05 * compare(trial.in[1], truth, 0, c).mean_square)
          << format << " " << c;
    }
  }
}

TEST(SpotClean, ChangesOnlyWhatItShowsAndNearlyAllOfThatIsAtASpot) {
  for (const auto& [marks, take] : {std::pair{Marks(streak_at), kFields}, {dust_at, kFrames}}) {
    const Light worn = marked(kPicture, marks);
    const Trial filled = attempt("spotclean n-threads=1", worn, take);
    const Trial shown = attempt("spotclean show=true", worn, take);
    EXPECT_TRUE(filled.out == attempt("spotclean n-threads=3", worn, take).out);
    const auto spoilt = [&, marks = marks, take = take](int x, int y) {
      return y >= 0 && marks(x, y, take.interlaced ? 4 + y % 2 : 2) > 0;
    };
    int painted = 0;
    int strays = 0;
    for (int y = 0; y < kHeight; ++y) {
      for (int x = 0; x < kWidth; ++x) {
        const bool magenta = shown.out[2].at(0, x, y) == 106 && shown.out[2].at(2, x, y) == 222;
        painted += magenta ? 1 : 0;
        bool near = false;
        for (int i = 0; i < 49 && magenta; ++i) near |= spoilt(x + i % 7 - 3, y + i / 7 - 3);
        strays += magenta && !near ? 1 : 0;
        ASSERT_TRUE(magenta || filled.out[2].at(0, x, y) == filled.in[2].at(0, x, y));
      }
    }
    EXPECT_LT(20 * strays, painted);
  }
}

Light with_dots(int level, const std::function<bool(int x, int y, int time)>& covers) {
  return [=](int x, int y, int time) {
    return y >= 84 && covers(x, y, time) ? level : kPicture(x, y, time);
  };
}

// All below row 84.
const std::map<std::string, Light> kThings = {
    {"a small, fast ball",
     with_dots(235, [](int x, int y,
                       int t) { return std::hypot(x - 15 - 24 * t, y - 100 - 3 * t) < 3; })},
    {"a ball that bounces", with_dots(20,
                                      [](int x, int y, int t) {
                                        return std::hypot(x - 30 - 14 * t,
                                                          y - 150 + 12 * std::abs(t - 4)) < 3.5;
                                      })},
    {"birds", with_dots(25,
                        [](int x, int y, int t) {
                          const int across = (x + 1000 - 9 * t) % 60 - 30;
                          const double wing = std::abs(across) * std::sin(1.3 * t);
                          return x > 9 * t && x < 170 + 9 * t && std::abs(across) < 6 &&
                                 std::abs(y - 115 - wing) < 1.5;
                        })},
    {"rain", with_dots(215, [](int x, int y,
                               int t) { return scatter(x - y / 4, y / 14, t, 4, 150) == 0; })},
    {"sparks", with_dots(240,
                         [](int x, int y, int t) {
                           const double angle = 3 * std::atan2(y - 170, x - 128);
                           const double flown =
                               std::hypot(x - 128, y - 170) - 11 * t + 200 + 5 * std::round(angle);
                           return std::abs(angle - std::round(angle)) < 0.07 &&
                                  std::fmod(flown, 47) < 5;
                         })},
    {"glints on water",
     with_dots(240, [](int x, int y, int t) { return scatter(x / 5, y / 2, t, 5, 120) == 0; })},
    {"a subtitle, and a date that ticks",
     with_dots(235,
               [](int x, int y, int t) {
                 return t >= 2 && y > 125 && y < 140 && x > 40 && x < 220 && x % 12 < 9 &&
                        scatter(x / 3, y / 3, x > 200 ? t / 5 : 0, 6, 1) == 0;
               })},
    {"held drawings", with_dots(20,
                                [](int x, int y, int t) {
                                  return std::abs(std::hypot(x - 50 - 26 * (t / 2), y - 120) - 9) <
                                         1.5;
                                })},
    {"a flash", [](int x, int y, int t) { return kPicture(x, y, t) * (t == 4 ? 1.3 : 1); }},
    {"a strobe", [](int x, int y, int t) { return kPicture(x, y, t) * (t % 3 == 0 ? 1.1 : 0.5); }},
    {"a cut", [](int x, int y, int t) { return kPicture(x, y + (t > 4 ? 300 : 0), t); }}};

TEST(SpotClean, PassesAPictureWithNoSpotsUntouched) {
  for (const Take& take : {kFields, kFrames}) {
    const Trial trial = attempt("spotclean", noisy(kPicture, 4), take);
    EXPECT_EQ(trial.untouched, take.frames);
    EXPECT_EQ(trial.reading, 0);
  }
}

TEST(SpotClean, KeepsTheScenesOwnThingsOnAWornTape) {
  for (const auto& [name, scene] : kThings) {
    const Trial trial = attempt("spotclean", marked(scene, streak_at), kFields);
    EXPECT_EQ(changed_below(trial, 80), 0) << name;
    EXPECT_LT(left_of(trial, scene, kFields), 0.2) << name;
  }
}

TEST(SpotClean, KeepsTheScenesOwnThingsOnADustyFilm) {
  for (const auto& [name, scene] : kThings) {
    const Trial trial = attempt("spotclean", marked(scene, dust_at), kFrames);
    EXPECT_EQ(changed_below(trial, 80), 0) << name;
    EXPECT_LT(left_of(trial, scene, kFrames), 0.8) << name;
  }
}

}  // namespace
}  // namespace scanline::test::faults
