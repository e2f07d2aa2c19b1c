// colourdilute and colourintensify. Expected values are from the formulas of ES 195529.
#include "tests/support/signals.h"

namespace scanline::test {
namespace {

// On a line of 52.6 us, 1052 pixels are 20 MHz; and 1000 of them hold whole cycles of every tone.
const std::string kLine = video_caps("RGB", 1052, 1);
constexpr int kBorder = 26;
const std::string kWeakBlue = "scheme=matrix matrix=\"1,0,0, 0,1,0, 0,0,1/2\"";
const std::array<std::string, 6> kSchemes = {"",    "scheme=none", "scheme=cascade",
                                             "k=2", kWeakBlue,     "scheme=cascade k1=1 k2=1"};

std::string pair(const std::string& sender, const std::string& receiver = "") {
  return "colourdilute " + sender + " ! colourintensify " + receiver;
}

double level(const Image& image, double megahertz, int component = 0) {
  return std::abs(tone(image, megahertz / 20, 0, component, kBorder));
}

Image::Painter grey_bars(double megahertz) { return grating(megahertz / 20, 128, 40); }

int confetti(int c, int x, int y) { return scatter(c, x, y, 0, 255); }

TEST(ColourDilute, EachSchemeFollowsItsFormulaAndIsUndone) {
  using Formula = double (*)(int c, double r, double g, double b);
  const std::vector<std::pair<std::string, Formula>> schemes = {
      {"k=0.25",
       [](int c, double r, double g, double b) {
         return (std::array{r, g, b}[c] + (r + g + b) / 4) / 1.75;
       }},
      {"scheme=cascade",
       [](int c, double r, double g, double b) {
         return std::array{(r + g) / 2, g, (r + g + b) / 3}[c];
       }},
      {kWeakBlue,
       [](int c, double r, double g, double b) {
         return std::array{r, g, b / 2}[c];
       }},
      {"scheme=none", [](int c, double r, double g, double b) {
         return std::array{r, g, b}[c];
       }}};
  const std::string caps = video_caps("RGBA", 33, 17);
  for (const auto& scheme : schemes) {
    SCOPED_TRACE(scheme.first);
    const Image got = through("colourdilute output=colour " + scheme.first, caps, confetti);
    const auto want = [&](int c, int x, int y) {
      return int(
          std::lround(scheme.second(c, confetti(0, x, y), confetti(1, x, y), confetti(2, x, y))));
    };
    EXPECT_LE(worst_of_three(got, want), 1);
    EXPECT_EQ(compare(got, confetti, 0, 3).worst, 0);
    EXPECT_LE(
        worst_of_three(through(pair("output=colour " + scheme.first), caps, confetti), confetti),
        2);
  }
}

TEST(ColourDilute, SubsampledColourIsUndoneWithoutBlurAndKeepsItsLowBits) {
  const auto picture = [](int c, int x, int y) {
    return 400 + (c == 0 ? scatter(0, x, y, 0, 200) : scatter(c, x / 2, y / 4 * 2 + y % 2, 0, 200));
  };
  const std::string caps = video_caps("I420_10LE", 32, 16, kTopFirst);
  EXPECT_LE(worst_of_three(through(pair("output=colour"), caps, picture), picture), 2);
}

TEST(ColourDilute, SamplesGreenRedAndBlueInTurn) {
  const Colour colour = {200, 90, 30};
  for (const double rate : {2.8, 3.8}) {
    const Image got = through(rate < 3 ? "colourdilute" : "colourdilute rate=3.8",
                              video_caps("RGB", 720, 2), plain(colour));
    const auto want = [&](int, int x, int y) {
      double sum = 0;
      for (const auto& [c, turn] : {std::pair{1, 0}, {0, 1}, {2, 2}}) {
        const double phase = kTurn * (rate * 52.6 * x / 720 + y / 2.0 - turn / 3.0);
        sum += (colour[c] + 320 / 3.0) / 2 * (1 + 2 * std::cos(phase)) / 3;
      }
      return int(std::lround(16384 + 32768 * sum / 255));
    };
    EXPECT_LE(compare(got, want).worst, 1) << rate;
  }
}

TEST(ColourDilute, LowersTheDotsByOnePlusThreeK) {
  const auto dots = [](const std::string& settings) {
    return level(through("colourdilute " + settings, kLine, plain({255, 0, 0})), 2.8);
  };
  EXPECT_NEAR(dots("scheme=none"), 32768 * 2 / 3.0, 2);
  EXPECT_NEAR(dots("scheme=none") / dots("k=0.25"), 1.75, 0.001);
  EXPECT_NEAR(dots("scheme=none") / dots(""), 2, 0.001);
  EXPECT_NEAR(dots("scheme=none") / dots("k=0.5"), 2.5, 0.001);
}

TEST(ColourDilute, BlackWhiteAndFlatColoursHoldInEveryScheme) {
  for (const std::string& scheme : kSchemes) {
    SCOPED_TRACE(scheme);
    const auto mean = [&](int code) {
      return level(through("colourdilute " + scheme, kLine, plain({code, code, code})), 0) / 2;
    };
    EXPECT_NEAR(mean(0), 16384, 1);
    EXPECT_NEAR(mean(255), 49152, 1);
    const auto rows = [](int c, int, int y) { return (y >> c & 1) * 255; };
    for (const char* more : {"", " rate=3.8 highs=green", " highs=none dot-interlace=false"}) {
      const Image got = through(pair(scheme + more), video_caps("RGB", 100, 8), rows, "RGB");
      EXPECT_LE(worst_of_three(got, rows), 2) << more;
    }
  }
}

TEST(ColourDilute, TheBandsAreThoseOfThePatent) {
  const auto sent = [](const std::string& settings, const Image::Painter& bars, double megahertz) {
    return level(through("colourdilute " + settings, kLine, bars), megahertz) /
           (40 * 32768 / 255.0);
  };
  EXPECT_NEAR(sent("", grey_bars(2), 2), 1, 0.05);
  EXPECT_GT(sent("", grey_bars(3.6), 3.6), 0.85);
  EXPECT_LT(sent("", grey_bars(5.6), 5.6), 0.05);
  EXPECT_NEAR(sent("rate=3.8", grey_bars(2.4), 2.4), 1, 0.1);
  EXPECT_LT(sent("rate=3.8", grey_bars(3.8), 3.8), 0.01);

  const auto only = [](int component, double megahertz) {
    return
        [=](int c, int x, int y) { return c == component ? grey_bars(megahertz)(c, x, y) : 128; };
  };
  EXPECT_NEAR(sent("", only(0, 3), 3), 1 / 3.0, 0.03);
  EXPECT_NEAR(sent("highs=green", only(1, 3), 3), 1, 0.05);
  EXPECT_LT(sent("highs=green", only(0, 3), 3), 0.03);
  // The lower sideband of a colour: 1/3 of it inside the lows, and none outside.
  EXPECT_NEAR(sent("scheme=none", only(0, 0.4), 2.4), 1 / 3.0, 0.03);
  EXPECT_LT(sent("scheme=none", only(0, 2.4), 0.4), 0.03);
  EXPECT_NEAR(sent("scheme=none highs=none", only(0, 2.4), 0.4), 1 / 3.0, 0.03);
}

TEST(ColourIntensify, TheTrapTakesTheDotsOutOfTheHighs) {
  const auto dots = [](const char* sender, const char* receiver, double rate, int component) {
    return level(through(pair(sender, receiver), kLine, plain({170, 110, 110}), "RGB"), rate,
                 component);
  };
  EXPECT_LT(dots("", "", 2.8, 0), 0.5);
  EXPECT_NEAR(dots("", "trap=false", 2.8, 0), 60 * 2 / 3.0 / 2, 0.5);
  EXPECT_LT(dots("rate=3.8", "trap=false", 3.8, 0), 0.5);
  EXPECT_LT(dots("", "trap=false highs-to=green", 2.8, 0), 0.5);
  EXPECT_NEAR(dots("", "trap=false highs-to=green", 2.8, 1), 20, 0.5);
}

TEST(ColourIntensify, DotInterlaceCancelsFalseColourOverTwoFrames) {
  const auto false_colour = [](const char* sender, const char* receiver, const char* scan) {
    Harness harness(pair(sender, receiver), video_caps("RGB", 1052, 4, scan),
                    "video/x-raw,format=RGB");
    for (int frame = 0; frame < 2; ++frame) harness.push(grating(2.4 / 20, 128, 20));
    const Image got = harness.finish_images().at(1);
    return compare(got, [&](int, int x, int y) { return got.at(1, x, y); }).worst;
  };
  for (const char* scan : {"", kTopFirst}) {
    EXPECT_GT(false_colour("", "", scan), 30);
    EXPECT_GT(false_colour("dot-interlace=false", "average-frames=true", scan), 30);
    EXPECT_LE(false_colour("", "average-frames=true", scan), 1);
  }
}

TEST(ColourDilute, TheDotsFollowTheFramesTime) {
  const auto at = [](int frame) {
    Harness harness("colourdilute", kLine);
    BufferPtr buffer = harness.frame(plain({255, 0, 0}));
    buffer->pts = frame * GST_SECOND / 25;
    harness.push(std::move(buffer));
    return harness.finish_images().at(0);
  };
  EXPECT_TRUE(at(0) == at(100));
  EXPECT_FALSE(at(0) == at(101));
}

TEST(ColourDilute, ANarrowPictureIsWidenedAndComesBack) {
  const std::string caps = video_caps("I420", 160, 4, "pixel-aspect-ratio=1/1");
  Harness sender("colourdilute", caps);
  sender.push(plain({}));
  EXPECT_EQ(sender.out_info().width, 640);
  EXPECT_HAS(caps_text(sender), "pixel-aspect-ratio=(fraction)1/4");
  EXPECT_HAS(caps_text(sender), "scanline-width=(int)160");

  Harness both(pair(""), caps, "video/x-raw,width=160");
  both.push(plain({}));
  EXPECT_HAS(caps_text(both), "pixel-aspect-ratio=(fraction)1/1");
  EXPECT_EQ(caps_text(both).find("scanline"), std::string::npos);
}

TEST(ColourIntensify, PropertiesWinOverTheCapsFieldsAndAChangedSizeIsReported) {
  const Image diluted = through(pair("", "scheme=none"), kLine, plain({240, 0, 0}), "RGB");
  EXPECT_LE(worst_of_three(diluted, plain({160, 40, 40})), 1);
  const Image bare = through("colourintensify k=0.5", kLine, plain({144, 48, 48}));
  EXPECT_LE(worst_of_three(bare, plain({240, 0, 0})), 1);

  Harness scaled("colourintensify", video_caps("GRAY16_LE", 800, 2, "scanline-width=720"));
  scaled.push(plain({}));
  EXPECT_HAS(scaled.message(GST_MESSAGE_WARNING), "from 720x2 to 800x2");
}

TEST(ColourDilute, ImpossibleSettingsAreNamed) {
  for (const std::string element : {"colourdilute", "colourintensify"}) {
    EXPECT_HAS(error_of(element + " scheme=matrix matrix=1,2,3,2,4,6,0,0,1", kLine), "'matrix'");
    EXPECT_HAS(error_of(element + " scheme=matrix matrix=1,2,3", kLine), "'matrix'");
    EXPECT_HAS(error_of(element + " scheme=cascade k1=0", kLine), "'k1'");
    EXPECT_HAS(error_of(element + " scheme=cascade k2=0", kLine), "'k2'");
  }
}

TEST(ColourDilute, TinyPicturesAndExtremeSettingsComeThrough) {
  const Image::Painter colour = plain({120, 100, 150});
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 2}, {33, 17}}) {
    for (const char* sender : {"rate=1 highs=green", "rate=4.2 k=0", "output=colour",
                               "scheme=matrix matrix=-9,9,0,0,9,-9,9,0,-8"}) {
      const std::string caps = video_caps("I420", width, height, height > 2 ? kTopFirst : "");
      const Image got = through(pair(sender, "average-frames=true"), caps, colour, "NV12");
      EXPECT_LE(worst_of_three(got, colour), 2) << sender << " at " << width;
    }
  }
}

}  // namespace
}  // namespace scanline::test
