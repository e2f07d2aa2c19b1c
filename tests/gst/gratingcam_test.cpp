// gratingcam, and combsep on its signal. Expected values are from the formulas of ES 388088.
#include "tests/support/signals.h"

namespace scanline::test {
namespace {

const std::array<std::string, 5> kLayouts = {"symmetric", "tilted", "checker", "three", "kell"};
const std::string kSmall = video_caps("RGB", 96, 24);

std::string pair(const std::string& camera, const std::string& mode) {
  return "gratingcam " + camera + " ! combsep mode=" + mode;
}

// Detail that the three primaries share, under a colour that changes slowly.
int photograph(int c, int x, int y) {
  return static_cast<int>(texture(x, y) * (0.75 + 0.25 * std::sin(0.05 * x + 0.04 * y + 2 * c)));
}

TEST(GratingCam, SignalFollowsTheFormulaInEachPairing) {
  // With 4 pixels to a pair, the stripes that fit between 0 and 1 are (1 + cos phi) / 2.
  for (const auto& [settings, pitch, step] :
       {std::tuple{"", 2, 90}, {"line-pairing=frame", 1, 90}, {"phase-step=50", 2, 50}}) {
    const auto want = [&, pitch = pitch, step = step](int, int x, int y) {
      const int line = y / pitch;
      const auto g = [&](int sign) {
        return (1 + std::cos(kTurn * (x / 4.0 + sign * line * step / 360.0))) / 2;
      };
      const double sum =
          photograph(1, x, y) + photograph(0, x, y) * g(-1) + photograph(2, x, y) * g(1);
      return static_cast<int>(std::lround(16384 + 32768 * sum / 2 / 255));
    };
    const Image got = through(std::string("gratingcam ") + settings,
                              video_caps("RGB", 96, 24, kTopFirst), photograph);
    EXPECT_LE(compare(got, want).worst, 1) << settings;
  }
}

TEST(GratingCam, WideStripesAreSquareWaves) {
  const Image got = through("gratingcam layout=tilted stripes=1", kSmall, plain({255, 0, 0}));
  EXPECT_NEAR(std::abs(tone(got, 1.0 / 96)) / 16384, 2 / std::numbers::pi, 0.01);
  EXPECT_NEAR(got.at(0, 5, 0), 32768, 60);
  EXPECT_NEAR(got.at(0, 40, 0), 16384, 60);
}

TEST(GratingCam, BlackAndWhiteAreWhereTheyBelongInEveryLayout) {
  for (const std::string& layout : kLayouts) {
    const std::string camera = "gratingcam layout=" + layout;
    EXPECT_EQ(compare(through(camera, kSmall, plain({})), plain({16384})).worst, 0);
    EXPECT_NEAR(tone(through(camera, kSmall, plain({255, 255, 255})), 0).real() / 2, 49152, 1);
  }
}

TEST(GratingCam, SpectralLinesAreWhereTheTableSays) {
  struct Line {
    const char* layout;
    int primary;
    double across;
    int twelfths;  // Of the line rate.
  };
  for (const Line& line : {Line{"tilted", 0, 0.25, 0},
                           {"tilted", 2, 0.25, 6},
                           {"checker", 0, 0.25, 0},
                           {"checker", 2, 0.25, 6},
                           {"symmetric", 0, 0.25, 9},
                           {"symmetric", 2, 0.25, 3},
                           {"three", 0, 0.25, 8},
                           {"three", 1, 0.25, 0},
                           {"three", 2, 0.25, 4},
                           {"kell", 0, 0.25, 0},
                           {"kell", 2, 0.375, 0}}) {
    SCOPED_TRACE(testing::Message() << line.layout << ", primary " << line.primary);
    Colour colour{};
    colour[line.primary] = 255;
    const Image got = through(std::string("gratingcam layout=") + line.layout,
                              video_caps("RGB", 16, 12), plain(colour));
    for (int eighths = 1; eighths < 4; ++eighths) {
      for (int twelfths = 0; twelfths < 12; ++twelfths) {
        const bool expected = eighths / 8.0 == line.across && twelfths == line.twelfths;
        const double size = std::abs(tone(got, eighths / 8.0, twelfths / 12.0));
        EXPECT_TRUE(expected ? size > 4000 : size < 2)
            << eighths << ", " << twelfths << ": " << size;
      }
    }
  }
}

TEST(GratingCam, AFlatColourReturnsRightUpToTheEdges) {
  for (const std::string& layout : kLayouts) {
    for (const char* mode : {"comb", "3d"}) {
      for (const char* more : {"", " stripes=17 phase-step=60", " stripes=5 line-pairing=frame"}) {
        for (const Colour colour : {Colour{255, 255, 255}, {250, 10, 130}}) {
          const std::string launch = pair("layout=" + layout + more, mode);
          const Image got =
              through(launch, video_caps("RGB", 93, 10, kTopFirst), plain(colour), "RGB");
          EXPECT_LE(worst_of_three(got, plain(colour)), 2) << launch;
        }
      }
    }
  }
}

TEST(GratingCam, ColourInInterlaced420StaysInItsOwnField) {
  const auto fields = [](int c, int, int y) { return c == 0 ? 120 : y % 2 == c - 1 ? 90 : 160; };
  for (const char* mode : {"comb", "2d"}) {
    const Image got =
        through(pair("", mode), video_caps("I420", 32, 16, kTopFirst), fields, "I420");
    EXPECT_LE(worst_of_three(got, fields), 1) << mode;
  }
}

TEST(GratingCam, UnderDefocusThreeGratingsKeepHueAndTwoTurnGreen) {
  const double kept = std::exp(-kTurn * kTurn / 2 / 16);  // Of the carrier, by a spot of 1 pixel.
  const Colour colour = {180, 60, 120};
  for (const char* mode : {"comb", "2d"}) {
    const Image two = through(pair("spot=1", mode), kSmall, plain(colour), "RGB");
    const Image three = through(pair("spot=1 layout=three", mode), kSmall, plain(colour), "RGB");
    for (int c = 0; c < 3; ++c) {
      EXPECT_NEAR(two.at(c, 48, 12), c == 1 ? 60 + 150 * (1 - kept) : colour[c] * kept, 1.5);
      EXPECT_NEAR(three.at(c, 48, 12), 120 + (colour[c] - 120) * kept, 1.5);
    }
  }
}

TEST(GratingCam, EdgeDefocusShadesKellMostThenTiltedAndTheOthersEvenly) {
  const auto blue_over_red = [](const std::string& layout) {
    const Image got = through(pair("edge-defocus=0.7 layout=" + layout, "comb"),
                              video_caps("RGB", 192, 24), plain({200, 0, 200}), "RGB");
    EXPECT_NEAR(got.at(2, 96, 12), 200, 3) << layout;
    EXPECT_LT(got.at(0, 12, 12), 150) << layout;
    return 1.0 * got.at(2, 12, 12) / got.at(0, 12, 12);
  };
  EXPECT_LT(blue_over_red("kell"), blue_over_red("tilted") - 0.03);
  EXPECT_LT(blue_over_red("tilted"), 0.8);
  EXPECT_NEAR(blue_over_red("checker"), 1, 0.02);
  EXPECT_NEAR(blue_over_red("symmetric"), 1, 0.02);
}

TEST(GratingCam, UnrelatedScenesComeApart) {
  const auto scenes = [](int c, int x, int y) { return int(texture(x / 12.0, y / 24.0, 5 * c)); };
  for (const std::string& layout : kLayouts) {
    const Image got = through(pair("layout=" + layout, "comb"), kSmall, scenes, "RGB");
    for (int c = 0; c < 3; ++c) EXPECT_GT(compare(got, scenes, 4, c).psnr(), 33) << layout << c;
  }
}

TEST(GratingCam, NoiseHasItsLevelAndFollowsTheSeed) {
  const auto noisy = [](const char* more) {
    return through(std::string("gratingcam noise=0.01 ") + more, video_caps("RGB", 96, 80),
                   plain({}));
  };
  EXPECT_NEAR(std::sqrt(compare(noisy(""), plain({16384})).mean_square), 327.68, 10);
  EXPECT_TRUE(noisy("seed=1 n-threads=1") == noisy("seed=1 n-threads=3"));
  EXPECT_FALSE(noisy("seed=1") == noisy("seed=2"));
}

TEST(StripedCombSep, AdaptiveModesBeatTheCombBySixDecibels) {
  for (const std::string& layout : kLayouts) {
    const auto error = [&](const char* mode) {
      const Image got = through(pair("layout=" + layout, mode), kSmall, photograph, "RGB");
      double sum = 0;
      for (int c = 0; c < 3; ++c) sum += compare(got, photograph, 0, c).mean_square;
      return sum;
    };
    EXPECT_LT(4 * error("3d"), error("comb")) << layout;
  }
}

TEST(StripedCombSep, NotchGivesTheGreyBaseBandExceptOnKellAndMonoTheSignal) {
  const Image::Painter colour = plain({200, 100, 40});
  EXPECT_LE(
      worst_of_three(through(pair("", "notch"), kSmall, colour, "RGB"), plain({110, 110, 110})), 1);
  EXPECT_LE(worst_of_three(through(pair("layout=kell", "notch"), kSmall, colour, "RGB"), colour),
            1);
  const Image mono = through(pair("", "mono"), kSmall, colour, "RGB");
  EXPECT_NEAR(std::abs(tone(mono, 0.25, -0.25, 1)), 200 / 4.0, 1);
}

TEST(StripedCombSep, ChromaGainAndPhaseActOnUAndV) {
  const std::string caps = video_caps("Y444", 16, 8);
  const Image got =
      through(pair("", "2d chroma-gain=0.5 chroma-phase=90"), caps, plain({120, 168, 128}), "Y444");
  const auto cr = static_cast<int>(std::lround(128 + 20 * 1.772 * 0.492111 / 0.877283 / 1.402));
  EXPECT_LE(worst_of_three(got, plain({120, 128, cr})), 1);
}

TEST(StripedCombSep, PropertiesWinOverTheCapsFieldsWhichAreStripped) {
  Harness camera("gratingcam layout=three", kSmall);
  camera.push(plain({}));
  EXPECT_HAS(caps_text(camera), "scanline-layout=(string)three");
  EXPECT_HAS(caps_text(camera), "scanline-width=(int)96");

  const auto red = [](int, int x, int y) {
    return 24576 + int(8191 * std::cos(kTurn * (x - y) / 4));
  };
  const std::string caps = video_caps("GRAY16_LE", 32, 8, "scanline-layout=kell,scanline-width=64");
  Harness receiver("combsep layout=symmetric", caps, "video/x-raw,format=RGB");
  receiver.push(red);
  EXPECT_HAS(receiver.message(GST_MESSAGE_WARNING), "from 64x8 to 32x8");
  EXPECT_EQ(caps_text(receiver).find("scanline"), std::string::npos);
  EXPECT_LE(worst_of_three(receiver.finish_images().at(0), plain({255, 0, 0})), 1);
}

TEST(GratingCam, ImpossibleSettingsAreNamed) {
  EXPECT_HAS(error_of("gratingcam stripes=48", kSmall), "'stripes'");
  EXPECT_HAS(error_of("gratingcam layout=kell stripes=30", kSmall), "'stripes'");
  EXPECT_HAS(error_of("gratingcam phase-step=180", kSmall), "'phase-step'");
  EXPECT_HAS(error_of("combsep", video_caps("GRAY16_LE", 8, 8, "scanline-layout=tartan")),
             "scanline-layout");
}

TEST(GratingCam, TinyPicturesAndExtremeSettingsComeThrough) {
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 2}, {33, 17}, {5, 3}}) {
    for (const char* camera : {"layout=three", "layout=kell noise=1", "phase-step=1",
                               "layout=tilted spot=16 edge-defocus=16"}) {
      for (const char* mode : {"3d", "comb chroma-gain=8", "notch", "mono"}) {
        const std::string caps = video_caps("A420", width, height, height > 2 ? kTopFirst : "");
        const Image got = through(pair(camera, mode), caps, photograph, "A420");
        EXPECT_EQ(got.at(3, width - 1, height - 1), 255);
      }
    }
  }
}

}  // namespace
}  // namespace scanline::test
