// Noise of a known size is added to pictures whose true value is known.
#include "tests/support/signals.h"

namespace scanline::test {
namespace {

constexpr int kWidth = 160;
constexpr int kHeight = 128;
constexpr int kFrames = 7;
constexpr int kMiddle = 3;
const std::string kGrey = video_caps("GRAY8", kWidth, kHeight);

// Nearly Gaussian, with a standard deviation of 1.
double white(int c, int x, int y, int time) {
  const int bits = scatter(c, x, y, time, (1 << 30) - 1);
  return ((bits & 1023) + (bits >> 10 & 1023) + (bits >> 20) - 1534.5) / 512;
}

// The same, as a tape spreads it along the line.
double streaks(int c, int x, int y, int time) {
  return (white(c, x, y, time) + 2 * white(c, x + 1, y, time) + 2 * white(c, x + 2, y, time) +
          white(c, x + 3, y, time)) /
         std::sqrt(10);
}

Scene noisy(const Scene& scene, double sigma, double (*noise)(int, int, int, int) = white) {
  return [=](int c, int x, int y, int time) {
    return std::clamp<int>(std::lround(scene(c, x, y, time) + sigma * noise(c, x, y, time)), 0,
                           255);
  };
}

// A pan that is worked out once, as sines are slow. It moves 1.5 samples across and 0.5 down.
int drifting(int c, int x, int y, int time) {
  constexpr int kSize = 2 * kWidth;
  static const auto kHalves = [] {
    std::vector<int> halves(kSize * kSize * 2);
    for (int i = 0; i < std::ssize(halves); ++i) {
      halves[i] = std::lround(texture(i % (2 * kSize) / 2.0, std::floor(i / (2.0 * kSize)) / 2));
    }
    return halves;
  }();
  return kHalves[(2 * y + time) * 2 * kSize + 2 * (x + 40 * c) + 3 * time];
}

double reading(Harness& harness, const char* name = "current-noise") {
  const gst::ObjectPtr<GstElement> element(gst_harness_find_element(harness.get(), "motionclean"));
  double value = 0;
  g_object_get(element.get(), name, &value, nullptr);
  return value;
}

std::vector<Image> clean(const Scene& scene, const std::string& settings = "",
                         const std::string& caps = kGrey) {
  Harness harness("motionclean " + settings, caps);
  for (int time = 0; time < kFrames; ++time) harness.push(instant(scene, time));
  return harness.finish_images();
}

double error_of_middle(const std::vector<Image>& frames, const Scene& truth, int component = 0) {
  return std::sqrt(compare(frames.at(kMiddle), instant(truth, kMiddle), 8, component).mean_square);
}

// The mean of error(got - want) over a square.
template <class Error>
double mean_over(const Image& got, const Image::Painter& want, int left, int top, int size,
                 const Error& error) {
  double sum = 0;
  for (int y = top; y < top + size; ++y) {
    for (int x = left; x < left + size; ++x) sum += error(got.at(0, x, y) - want(0, x, y));
  }
  return sum / (size * size);
}

// Seven frames averaged along perfect motion would leave 0.38 of it, and three 0.58.
TEST(MotionClean, RemovesMostNoiseFromAMovingTextureAndMoreWithMoreFrames) {
  for (const double sigma : {4, 12}) {
    const auto left = [&](const char* settings) {
      return error_of_middle(clean(noisy(drifting, sigma), settings), drifting) / sigma;
    };
    const double three = left("");
    const double one = left("radius=1");
    EXPECT_LT(three, 0.45) << sigma;
    EXPECT_LT(one, 0.62) << sigma;
    EXPECT_LT(three, 0.95 * one) << sigma;
    EXPECT_LT(left("lookahead=false"), 0.58) << sigma;
  }
  EXPECT_LT(error_of_middle(clean(noisy(drifting, 4, streaks)), drifting), 0.5 * 4);
}

TEST(MotionClean, MeasuresTheNoiseThroughTextureBarsAndCaptionsAndFollowsACut) {
  const auto level = [](int time) { return time < 8 ? 3.0 : 9.0; };
  for (const auto noise : {white, streaks}) {
    const Scene scene = [&](int c, int x, int y, int time) {
      if (y < 20 || y >= kHeight - 20) return 16;
      if (y > 90 && x < 100) return (x / 3 + y / 5) % 2 == 0 ? 200 : 40;
      return noisy(drifting, level(time), noise)(c, time < 8 ? x : kWidth - x, y, time);
    };
    Harness harness("motionclean", kGrey);
    for (int time = 0; time < 15; ++time) {
      harness.push(instant(scene, time));
      if (time >= 3) {
        EXPECT_NEAR(reading(harness) / level(time - 3), 1, 0.15) << time;
      }
    }
  }
}

// Only some strips of a large picture are looked at.
TEST(MotionClean, MeasuresTheNoiseOfALargePictureBetweenWideBars) {
  const Scene scene = [](int c, int x, int y, int time) {
    if (y < 130 || y >= 446) return 16;
    return noisy([](int, int u, int v, int) { return drifting(0, u % kWidth, v % kHeight, 0); }, 5)(
        c, x, y, time);
  };
  Harness harness("motionclean radius=1", video_caps("GRAY8", 720, 576));
  for (int time = 0; time < 3; ++time) harness.push(instant(scene, time));
  EXPECT_NEAR(reading(harness), 5, 0.15 * 5);
}

TEST(MotionClean, MeasuresAndCleansColourApart) {
  const Scene scene = [](int c, int x, int y, int time) {
    return noisy(drifting, c == 0 ? 2 : 8)(c, x, y, time);
  };
  const std::string caps = video_caps("Y444", kWidth, kHeight);
  Harness harness("motionclean", caps);
  for (int time = 0; time < kFrames; ++time) harness.push(instant(scene, time));
  EXPECT_NEAR(reading(harness), 2, 0.3);
  EXPECT_NEAR(reading(harness, "current-chroma-noise"), 8, 1.2);
  const std::vector<Image> both = harness.finish_images();
  EXPECT_LT(error_of_middle(both, drifting, 2), 0.55 * 8);

  const std::vector<Image> luma = clean(scene, "chroma-strength=0", caps);
  EXPECT_EQ(error_of_middle(luma, scene, 1), 0);
  EXPECT_EQ(error_of_middle(luma, drifting), error_of_middle(both, drifting));
}

TEST(MotionClean, StrengthAndNoiseSetHowMuchIsTaken) {
  const Scene scene = noisy(drifting, 6);
  const auto taken = [&](const char* settings) {
    return error_of_middle(clean(scene, settings), scene);
  };
  const double full = taken("");
  EXPECT_NEAR(taken("strength=0.5"), 0.5 * full, 0.02 * full);
  EXPECT_GT(taken("strength=3"), 1.03 * full);
  EXPECT_EQ(taken("noise=6 strength=2"), taken("noise=12"));
  EXPECT_NEAR(taken("noise=6"), full, 0.05 * full);
  EXPECT_LT(taken("noise=1.5"), 0.7 * full);

  Harness harness("motionclean strength=0", kGrey);
  BufferPtr buffer = harness.frame(plain({}));
  harness.push(BufferPtr(gst_buffer_ref(buffer.get())));
  EXPECT_EQ(harness.pull_all().at(0), buffer);
}

TEST(MotionClean, BarelyTouchesACleanPicture) {
  EXPECT_LT(error_of_middle(clean(drifting), drifting), 0.5);
  const Scene graphics = [](int, int x, int y, int time) {
    if (std::abs(x - 20 - 7 * time) < 10 && std::abs(y - 60) < 14) return 220;
    return y < 40 ? 30 + 100 * scatter(x, y, 0, 0, 1) : 40 + x / 20 * 20;
  };
  const std::vector<Image> frames = clean(graphics);
  for (int time = 0; time < kFrames; ++time)
    EXPECT_LE(compare(frames[time], instant(graphics, time)).worst, 1) << time;
}

TEST(MotionClean, NoBlockIsWorseAndNoLevelShiftsAtACutFlashFadeOrOcclusion) {
  const std::pair<const char*, Scene> scenes[] = {
      {"cut", [](int c, int x, int y, int t) { return drifting(c, t < 3 ? x : kWidth - x, y, t); }},
      {"flash",
       [](int c, int x, int y, int t) { return drifting(c, x, y, t) + (t == 3 ? 14 : 0); }},
      {"fade", [](int c, int x, int y, int t) { return drifting(c, x, y, t) * (20 - t) / 20; }},
      {"occlusion", [](int c, int x, int y, int t) {
         return x < 23 * t ? drifting(1, x - 23 * t + 140, y, 0) / 2 : drifting(c, x, y, t);
       }}};
  for (const auto& [name, truth] : scenes) {
    const Scene in = noisy(truth, 4);
    const std::vector<Image> frames = clean(in);
    for (int time = 0; time < kFrames; ++time) {
      SCOPED_TRACE(testing::Message() << name << ", frame " << time);
      for (int block = 0; block < 20; ++block) {
        EXPECT_LT(mean_over(frames[time], instant(truth, time), block % 5 * 32, block / 5 * 32, 32,
                            [](int error) { return error * error; }),
                  4 * 4)
            << block;
      }
      EXPECT_NEAR(mean_over(frames[time], instant(truth, time), 0, 0, kHeight,
                            [](int error) { return error; }),
                  0, 0.4);
    }
  }
}

TEST(MotionClean, AThinFastLineKeepsItsContrastAndLeavesNoTrail) {
  const auto place = [](int time) { return 11 + 21 * time; };
  const Scene truth = [&](int c, int x, int y, int time) {
    return drifting(c, x, y, 0) * 3 / 4 + (x == place(time) ? 40 : 0);
  };
  const Image got = clean(noisy(truth, 4)).at(kMiddle);
  for (int time = 0; time < kFrames; ++time) {
    double error = 0;
    for (int y = 0; y < kHeight; ++y)
      error += got.at(0, place(time), y) - truth(0, place(time), y, kMiddle);
    EXPECT_NEAR(error / kHeight, 0, time == kMiddle ? 4 : 1) << time;
  }
}

TEST(MotionClean, EachFieldIsCleanedAsIfTheOtherWereNotThere) {
  const Scene scene = noisy(drifting, 5);
  const std::vector<Image> frames =
      run_scene("motionclean", video_caps("GRAY8", kWidth, kHeight, kTopFirst), scene, kFrames);
  for (const int parity : {0, 1}) {
    const Scene field = [&](int c, int x, int y, int time) {
      return scene(c, x, 2 * y + parity, 2 * time + parity);
    };
    const Image alone = clean(field, "", video_caps("GRAY8", kWidth, kHeight / 2)).at(kMiddle);
    EXPECT_EQ(compare(alone,
                      [&](int c, int x, int y) { return frames[kMiddle].at(c, x, 2 * y + parity); })
                  .worst,
              0);
    EXPECT_GT(compare(alone, instant(field, kMiddle)).mean_square, 4);
  }
}

TEST(MotionClean, DeepPicturesKeepTheirDepthAndRgbAndAlphaWork) {
  const Scene flat = [](int, int, int, int) { return 0x8123; };
  const std::string deep = video_caps("GRAY16_LE", kWidth, kHeight);
  EXPECT_EQ(error_of_middle(clean(flat, "noise=3", deep), flat), 0);
  // Noise of 2 codes comes down below the rounding of 8 bits.
  const Scene grainy = [](int c, int x, int y, int time) {
    return 0x8180 + static_cast<int>(512 * white(c, x, y, time));
  };
  EXPECT_LT(error_of_middle(clean(grainy, "", deep), [](int, int, int, int) { return 0x8180; }),
            128);

  const Scene scene = noisy(drifting, 5);
  const std::vector<Image> frames = clean(scene, "", video_caps("RGBA", kWidth, kHeight));
  for (int c = 0; c < 3; ++c) EXPECT_LT(error_of_middle(frames, drifting, c), 0.5 * 5) << c;
  EXPECT_EQ(error_of_middle(frames, scene, 3), 0);
}

TEST(MotionClean, ASingleFrameIsFilteredAlone) {
  const Scene ramp = [](int, int x, int y, int) { return 40 + x / 2 + y / 2; };
  const Image got = through("motionclean", kGrey, instant(noisy(ramp, 6), 0));
  EXPECT_LT(compare(got, instant(ramp, 0)).mean_square, 0.25 * 6 * 6);
}

}  // namespace
}  // namespace scanline::test
