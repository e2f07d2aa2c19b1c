#include <gtest/gtest.h>

#include "tests/support/scenes.h"

namespace scanline::test {
namespace {

std::string grey(int width = 128, int height = 96) {
  return video_caps("GRAY8", width, height, kTopFirst);
}

struct PatentFilter {
  const char* settings;
  std::vector<double> taps;
  int top;
};
const std::vector<PatentFilter> kPatentFilters = {
    {"method=average", {0.5, 0.5}, -1},
    {"method=four-tap", {-1 / 8., 5 / 8., 5 / 8., -1 / 8.}, -2},
    {"method=five-tap", {-1 / 8., 2 / 8., 6 / 8., 2 / 8., -1 / 8.}, -2},
    {"method=custom taps=1,-4,17,17,-4,1",
     {1 / 28., -4 / 28., 17 / 28., 17 / 28., -4 / 28., 1 / 28.},
     -3}};

Scene random_scene(int top) {
  return [=](int c, int x, int y, int time) { return scatter(c, x, y, time, top); };
}

// The taps on W: the field at `time` woven with the one before.
Image::Painter filtered(const Scene& scene, int time, const PatentFilter& filter, int top,
                        int first_parity = 0) {
  return [=](int c, int x, int y) {
    double sum = 0;
    int row = y + filter.top;
    for (const double tap : filter.taps) {
      sum += tap * scene(c, x, row, time - ((row ^ time ^ first_parity) & 1));
      ++row;
    }
    return static_cast<int>(std::clamp<long>(std::lround(sum), 0, top));
  };
}

TEST(LineDouble, PatentFiltersFollowTheirFormulas) {
  for (const auto& [format, top] :
       {std::pair{"Y444", 255}, {"Y444_10LE", 1023}, {"Y444_16LE", 65535}, {"BGRA", 255}}) {
    for (const PatentFilter& filter : kPatentFilters) {
      for (const int first : {0, 1}) {
        SCOPED_TRACE(testing::Message() << format << " " << filter.settings << " " << first);
        const std::string caps =
            video_caps(format, 24, 16, first == 0 ? kTopFirst : "interlace-mode=interleaved");
        const auto out = run_scene(std::string("linedouble ") + filter.settings, caps,
                                   random_scene(top), 2, first);
        ASSERT_EQ(out.size(), 4U);
        for (int time = 1; time < 4; ++time) {
          EXPECT_LE(
              compare(out[time], filtered(random_scene(top), time, filter, top, first), 3, time - 1)
                  .worst,
              1);
        }
      }
    }
  }
}

TEST(LineDouble, BobAndWeaveAreThePriorArt) {
  const Scene scene = random_scene(255);
  const Image bob = run_scene("linedouble method=bob", grey(), scene, 2)[2];
  const auto averaged = [&](int c, int x, int y) {
    return y % 2 == 0 ? scene(c, x, y, 2) : (scene(c, x, y - 1, 2) + scene(c, x, y + 1, 2) + 1) / 2;
  };
  EXPECT_EQ(compare(bob, averaged, 1).worst, 0);
  EXPECT_EQ(
      compare(run_scene("linedouble method=weave", grey(), scene, 2)[3], woven(scene, 1)).worst, 0);
}

TEST(LineDouble, FiveTapInterlacesTheDoubledRaster) {
  const Scene scene = random_scene(255);
  Harness harness("linedouble method=five-tap output=interlaced",
                  grey(24, 16) + ",pixel-aspect-ratio=16/15");
  for (int index = 0; index < 2; ++index) harness.push(woven(scene, index));
  const auto out = harness.finish_images();
  const GstVideoInfo info = harness.out_info();
  EXPECT_EQ(std::tuple(info.height, info.fps_n, info.par_n, info.par_d),
            std::tuple(32, 25, 32, 15));
  EXPECT_EQ(info.interlace_mode, GST_VIDEO_INTERLACE_MODE_INTERLEAVED);
  ASSERT_EQ(out.size(), 2U);
  const std::array fields = {filtered(scene, 2, {"", {-3 / 16., 0.5, 0.75, 0, -1 / 16.}, -2}, 255),
                             filtered(scene, 3, {"", {-1 / 16., 0, 0.75, 0.5, -3 / 16.}, -2}, 255)};
  EXPECT_LE(compare(
                out[1], [&](int c, int x, int y) { return fields[y % 2](c, x, y / 2); }, 4)
                .worst,
            1);
}

TEST(LineDouble, EachFieldWeighsOneHalf) {
  const Scene flashing = [](int, int, int, int time) { return time % 2 == 0 ? 40 : 200; };
  for (const PatentFilter& filter : kPatentFilters) {
    for (const char* output : {" output=progressive", " output=interlaced"}) {
      for (const Image& image : run_scene(std::string("linedouble ") + filter.settings + output,
                                          grey(8, 16), flashing, 2)) {
        EXPECT_EQ(compare(image, [](int, int, int) { return 120; }).worst, 0)
            << filter.settings << output;
      }
    }
  }
}

TEST(LineDouble, ARampStaysStraightOnTheDoubledRaster) {
  const Scene ramp = [](int, int, int y, int) { return 20 + 8 * y; };
  for (const std::string method :
       {"bob", "average", "four-tap", "five-tap", "custom taps=1,2,1", "adaptive", "motion"}) {
    const Image image =
        run_scene("linedouble output=interlaced method=" + method, grey(24, 24), ramp, 3)[1];
    // Output row y lies at y / 2 - 1 / 4 of the input.
    EXPECT_EQ(compare(
                  image, [](int, int, int y) { return 18 + 4 * y; }, 8)
                  .worst,
              0)
        << method;
  }
}

TEST(LineDouble, ColourIn420StaysWithItsField) {
  const Scene scene = [](int c, int, int, int time) { return c == 0 ? 100 : 30 + 40 * time; };
  for (const char* format : {"I420", "NV12", "P010_10LE"}) {
    const auto out =
        run_scene("linedouble method=bob", video_caps(format, 16, 16, kTopFirst), scene, 2);
    for (int time = 0; time < 4; ++time)
      EXPECT_EQ(compare(out[time], instant(scene, time), 0, 1).worst, 0) << format;
  }
}

TEST(LineDouble, ImpossibleTapsNameTheProperty) {
  for (const std::string taps : {"", "taps=1,-1", "taps=1,two", "taps=1/0", "taps=nan"}) {
    Harness harness("linedouble method=bob " + taps, grey());
    harness.set("linedouble", "method", "custom");
    EXPECT_EQ(harness.push(woven(pan(0, 0), 0)), GST_FLOW_ERROR);
    EXPECT_NE(harness.message().find("'taps'"), std::string::npos) << taps;
  }
}

TEST(LineDouble, StockPropertiesChooseFieldsAndOrder) {
  const Scene clock = [](int, int, int, int time) { return 10 * time; };
  const auto times = [&](const std::string& settings, const std::string& caps,
                         const std::string& out_caps = "") {
    Harness harness("linedouble method=bob " + settings, caps, out_caps);
    for (int index = 0; index < 2; ++index) harness.push(woven(clock, index));
    std::vector<int> seen;
    for (const Image& image : harness.finish_images()) seen.push_back(image.at(0, 0, 0) / 10);
    seen.push_back(harness.out_info().fps_n);
    return seen;
  };
  EXPECT_EQ(times("", grey()), (std::vector{0, 1, 2, 3, 50}));
  EXPECT_EQ(times("fields=top", grey()), (std::vector{0, 2, 25}));
  EXPECT_EQ(times("fields=bottom", grey()), (std::vector{1, 3, 25}));
  EXPECT_EQ(times("fields=auto", grey()), (std::vector{0, 1, 2, 3, 50}));
  EXPECT_EQ(times("fields=auto", grey(), "video/x-raw,framerate=25/1"), (std::vector{0, 2, 25}));
  EXPECT_EQ(times("tff=bff", grey()), (std::vector{1, 0, 3, 2, 50}));
  EXPECT_EQ(times("mode=interlaced", video_caps("GRAY8", 8, 8)), (std::vector{0, 1, 2, 3, 50}));
  EXPECT_EQ(times("mode=disabled", grey()), (std::vector{0, 2, 25}));
}

class GatedMethod : public testing::TestWithParam<const char*> {
 protected:
  static std::vector<Image> run(const Scene& scene, int frames = 4,
                                const std::string& caps = grey()) {
    return run_scene(std::string("linedouble method=") + GetParam(), caps, scene, frames);
  }
};
INSTANTIATE_TEST_SUITE_P(LineDouble, GatedMethod, testing::Values("adaptive", "motion"));

// One-line stripes above, and marks like small print below.
int stripes_and_print(int c, int x, int y) {
  if (y < 48) return y % 2 == 0 ? 30 : 220;
  return scatter(c, x / 2, y, 0, 3) == 0 ? 30 : 220;
}

TEST_P(GatedMethod, StillDetailIsExactToTheLastBit) {
  const Scene still = [](int c, int x, int y, int) { return stripes_and_print(c, x, y); };
  for (const Image& image : run(still)) EXPECT_EQ(compare(image, instant(still, 0)).worst, 0);
  const Scene deep = [](int c, int x, int y, int) { return scatter(c, x, y, 0, 65535); };
  for (const Image& image : run(deep, 2, video_caps("Y444_16LE", 40, 24, kTopFirst))) {
    for (int c = 0; c < 3; ++c) EXPECT_EQ(compare(image, instant(deep, 0), 0, c).worst, 0);
  }
}

TEST_P(GatedMethod, StillDetailDoesNotShimmerUnderNoise) {
  const Scene noisy = [](int c, int x, int y, int time) {
    return stripes_and_print(c, x, y) + scatter(c, x, y, time, 4) - 2;
  };
  const auto out = run(noisy);
  for (int time = 2; time < 6; ++time) {
    const Mismatch error = compare(out[time], stripes_and_print);
    EXPECT_LT(error.mean_square, 2.2);  // The noise alone is 2.
    EXPECT_LE(error.worst, 6);
  }
}

TEST_P(GatedMethod, ACutLeavesNoGhost) {
  for (const int cut : {4, 5}) {
    const Scene scene = [=](int c, int x, int y, int time) {
      return time < cut ? pan(1.3, 0.4)(c, x, y, time) : 90;
    };
    const auto out = run(scene, 5);
    EXPECT_LE(compare(out[cut], instant(scene, cut)).worst, 2);
    const Image bob = run_scene("linedouble method=bob", grey(), scene, 5)[cut - 1];
    EXPECT_GT(compare(out[cut - 1], instant(scene, cut - 1)).psnr(),
              compare(bob, instant(scene, cut - 1)).psnr() - 1);
  }
}

TEST_P(GatedMethod, FilmIsWovenExactly) {
  for (const double fields_each : {2.0, 2.5}) {
    for (const auto& [across, down] : {std::pair{5.0, 0.0}, {1.5, 0.5}, {0.0, 4.3}}) {
      const Scene moving = pan(across, down);
      const Scene film = [&](int c, int x, int y, int time) {
        return moving(c, x, y, static_cast<int>(time / fields_each));
      };
      const auto out = run(film, 5, grey(256, 64));
      for (int time = 0; time < 10; ++time) {
        EXPECT_EQ(compare(out[time], instant(film, time)).worst, 0)
            << fields_each << " " << across << " " << time;
      }
    }
  }
}

TEST_P(GatedMethod, VideoTitlesOverFilmAreNotWoven) {
  const Scene scene = [](int c, int x, int y, int time) {
    return y > 70 && y < 86 ? ((x + 6 * time) / 12 % 2 == 0 ? 30 : 220)
                            : pan(5, 0)(c, x, y, time / 2);
  };
  const Image image = run(scene, 4, grey(256, 96))[4];
  for (int x = 16; x < 240; ++x) ASSERT_NEAR(image.at(0, x, 79), scene(0, x, 79, 4), 24) << x;
}

TEST(LineDouble, GatedMethodsBeatBobOnMotion) {
  const auto psnr = [&](const std::string& settings, double speed) {
    const Scene scene = pan(speed, speed / 8);
    return compare(run_scene("linedouble " + settings, grey(), scene, 4)[3], instant(scene, 3), 12)
        .psnr();
  };
  EXPECT_GT(psnr("", 0.6), psnr("method=bob", 0.6) + 3);
  EXPECT_GT(psnr("method=quick", 0.6), psnr("method=bob", 0.6) + 3);
  EXPECT_GT(psnr("lookahead=false", 0.6), psnr("method=bob", 0.6));
  EXPECT_GT(psnr("method=motion", 2.6), psnr("method=bob", 2.6) + 5);
}

TEST(LineDouble, MovingDeepPicturesUseTheirLowBits) {
  const Scene ramp = [](int, int x, int y, int time) { return 30000 + 3 * y + 5 * (x - time); };
  const Image image =
      run_scene("linedouble", video_caps("GRAY16_LE", 64, 48, kTopFirst), ramp, 3)[2];
  EXPECT_LE(compare(image, instant(ramp, 2), 8).worst, 3);
}

// Colour that was once 4:2:0 steps by single codes, between pairs of rows. A lean towards the line
// above would get every step right in one field and wrong in the next.
TEST(LineDouble, FaintColourIsAsGoodInOneFieldAsInTheOther) {
  const Scene scene = [](int c, int x, int y, int time) {
    const int pair = y / 2;
    return c == 0 ? 128
                  : static_cast<int>(
                        120 + texture(x / 4.0 - 0.3 * time, pair / 2.0 - 0.2 * time, c) / 16);
  };
  const auto out = run_scene("linedouble", video_caps("Y444", 128, 96, kTopFirst), scene, 4);
  const auto error = [&](int time) {
    return compare(out.at(time), instant(scene, time), 4, 1).mean_square;
  };
  EXPECT_NEAR(std::log2((error(2) + error(4)) / (error(3) + error(5))), 0, 1);
}

}  // namespace
}  // namespace scanline::test
