// Expected values are from the formulas of ES 441945 and from Gaussian blurs worked out here.
#include "tests/support/signals.h"

namespace scanline::test {
namespace {

const std::string kLinear = "adaptpeak control=manual coring=0 halo-limit=0 ";
const std::string kGrey = video_caps("GRAY8", 192, 96);

double current_gain(Harness& harness) {
  const gst::ObjectPtr<GstElement> element(gst_harness_find_element(harness.get(), "adaptpeak"));
  double gain = 0;
  g_object_get(element.get(), "current-gain", &gain, nullptr);
  return gain;
}

// Overlapping boxes of many contrasts, under an exact Gaussian blur.
Image::Painter boxes(double blur, int shift = 0) {
  return [=](int, int x, int y) {
    const auto bar = [&](int at, int period) {
      const double from_middle = std::abs(at % period - (period - 1) / 2.0);
      return std::erfc((from_middle - 0.25 * period) / (blur * std::numbers::sqrt2 + 1e-9)) / 2;
    };
    return int(std::lround(50 + 100 * bar(x + shift, 44) * bar(y, 36) +
                           50 * bar(x + 9, 60) * bar(y + 5, 52)));
  };
}

TEST(AdaptPeak, BothFiltersFollowTheirFormulasAtEveryDepth) {
  for (const auto& format : {std::pair{"Y444", 255}, {"Y444_10LE", 1023}, {"Y444_16LE", 65535}}) {
    const int top = format.second;
    const auto in = [=](int c, int x, int y) {
      return scatter(c, std::clamp(x, 0, 49), y, 0, top);
    };
    const auto check = [&](const char* settings, int inner, int outer, double balance) {
      const auto want = [&](int c, int x, int y) {
        const double w = (in(c, x - inner, y) + in(c, x + inner, y)) / 2.0;
        const double ends =
            (1 + balance) * in(c, x - outer, y) + (1 - balance) * in(c, x + outer, y);
        return std::clamp<int>(std::lround(w + 0.7 * (w - ends / 2)), 0, top);
      };
      const Image got =
          through(kLinear + "gain=0.7 " + settings, video_caps(format.first, 50, 3), in);
      EXPECT_LE(worst_of_three(got, want), 1) << format.first << " " << settings;
    };
    check("", 0, 1, 0);
    check("tap-spacing=4 balance=0.5", 0, 4, 0.5);
    check("filter=four-tap", 1, 3, 0);
    check("filter=four-tap tap-spacing=3 inner-spacing=4", 2, 5, 0);
  }
}

TEST(AdaptPeak, CoringAndTheHaloLimitAreExact) {
  const auto step = [](int, int x, int) { return x < 8 ? 100 : 200; };
  const auto after_step = [&](const char* settings) {
    return through(kLinear + settings, video_caps("GRAY8", 16, 2), step).at(0, 8, 0);
  };
  EXPECT_EQ(after_step(""), 250);
  EXPECT_EQ(after_step("coring=20"), 230);
  EXPECT_EQ(after_step("halo-limit=0.1"), 210);
}

TEST(AdaptPeak, ChannelsAndAlphaAreLeftAloneWhenNotChosen) {
  const auto in = [](int c, int x, int y) { return 100 + scatter(c, x, y, 0, 30); };
  for (const int peaked : {0, 1}) {
    const std::string launch = kLinear + (peaked == 0 ? "channel=luma" : "channel=chroma");
    const Image yuv = through(launch, video_caps("AYUV", 33, 17), in);
    EXPECT_GT(compare(yuv, in, 0, peaked).worst, 10);
    EXPECT_EQ(compare(yuv, in, 0, 1 - peaked).worst, 0);
    EXPECT_EQ(compare(yuv, in, 0, 3).worst, 0);

    const auto grey = [&](int, int x, int y) { return in(0, x, y); };
    const Image rgb = through(launch, video_caps("RGB", 33, 17), grey);
    const Image luma = through(launch, video_caps("GRAY8", 33, 17), grey);
    EXPECT_LE(worst_of_three(rgb, [&](int, int x, int y) { return luma.at(0, x, y); }), 1);
  }
}

TEST(AdaptPeak, VerticalPeakingStaysInItsField) {
  const auto fields = [](int, int, int y) { return y % 2 == 0 ? 100 : 140; };
  const std::string launch = kLinear + "direction=both";
  EXPECT_EQ(compare(through(launch, video_caps("I420", 32, 16, kTopFirst), fields), fields).worst,
            0);
  EXPECT_EQ(through(launch, video_caps("I420", 32, 16), fields).at(0, 8, 8), 60);
}

TEST(AdaptPeak, ColourControlRisesWithTheColour) {
  const auto gain = [](int cb) {
    Harness harness("adaptpeak control=colour", video_caps("I420", 16, 16));
    harness.push(plain({120, cb, 128}));
    return current_gain(harness);
  };
  EXPECT_NEAR(gain(128), 0, 0.01);
  EXPECT_NEAR(gain(156), 4 * 28 / 112.0, 0.01);
}

TEST(AdaptPeak, SharpensSoftPicturesAndLeavesSharpOnes) {
  EXPECT_LE(compare(through("adaptpeak", kGrey, boxes(0)), boxes(0)).worst, 1);
  for (const double blur : {0.8, 1.2, 2.0, 3.0}) {
    const Image soft = through("identity", kGrey, boxes(blur));
    const Image got = through("adaptpeak", kGrey, boxes(blur));
    EXPECT_GT(compare(got, boxes(0)).psnr(), compare(soft, boxes(0)).psnr() + 1) << blur;
  }
}

TEST(AdaptPeak, KeepsOvershootUnderFivePerCentAndNoiseWithinTen) {
  for (const double blur : {0.8, 1.5, 3.0}) {
    for (const int noise : {0, 1, 4}) {
      const auto step = [=](int, int x, int y) {
        const int grain = scatter(x, y, 0, 0, 2 * noise) - scatter(x, y, 1, 0, 2 * noise);
        return int(std::lround(120 + 60 * std::erf((x - 139.5) / blur / std::numbers::sqrt2))) +
               grain;
      };
      Harness harness("adaptpeak", kGrey);
      harness.push(step);
      EXPECT_GT(current_gain(harness), noise < 4 ? 0.5 : -1) << blur << ", " << noise;
      const Image got = harness.finish_images().at(0);
      double before = 0;
      double after = 0;
      for (int y = 0; y < got.height; ++y) {
        for (int x = 0; x < 120; ++x) {
          before += std::pow(step(0, x, y) - 60, 2);
          after += std::pow(got.at(0, x, y) - 60, 2);
        }
      }
      EXPECT_LE(after, 1.21 * before) << blur << ", " << noise;
      if (noise == 0) {
        EXPECT_LT(compare(got, plain({120})).worst, 60 + 6) << blur;
      }
    }
  }
}

TEST(AdaptPeak, RingingThatIsThereAlreadyDoesNotGrow) {
  // Half of an edge from 60 to 180 that rings to 191, narrowly and widely.
  for (const std::vector<int>& half :
       {std::vector{35, 71, 64, 58, 60}, {16, 45, 64, 71, 68, 62, 59, 60}}) {
    for (const auto& way : {std::pair{1, 0}, {0, 1}, {1, 1}}) {
      const auto edge = [&](int, int x, int y) {
        const int at = way.first * x + way.second * y - 50;
        const int size = half[std::min<size_t>(at < 0 ? -at - 1 : at, half.size() - 1)];
        return at < 0 ? 120 - size : 120 + size;
      };
      for (const char* settings :
           {"", "control=manual gain=2 direction=both", "control=manual tap-spacing=2"}) {
        const Image got = through(std::string("adaptpeak ") + settings, kGrey, edge);
        // Where a diagonal leaves the picture, one of its levels is not there to be read.
        const int border = 8 * way.first * way.second;
        EXPECT_LE(compare(got, plain({120}), border).worst, 197 - 120)
            << settings << way.first << way.second;
      }
    }
  }
}

TEST(AdaptPeak, AThinLineStillGainsContrast) {
  const auto line = [](int, int x, int) { return x == 8 ? 140 : std::abs(x - 8) == 1 ? 115 : 100; };
  EXPECT_EQ(through("adaptpeak control=manual coring=0", kGrey, line).at(0, 8, 4), 140 + 25);
}

TEST(AdaptPeak, TheEdgesOfBlocksAreNotSharpened) {
  for (const int phase : {0, 3}) {
    // Soft boxes above. Below, slopes on which each block has a level of its own.
    const auto picture = [=](int c, int x, int y) {
      if (y < 48) return boxes(2)(c, x, y);
      return 30 + 3 * std::abs(x % 96 - 48) + 4 * scatter((x + phase) / 8, y / 8, 0, 0, 1);
    };
    Harness harness("adaptpeak", kGrey);
    harness.push(picture);
    EXPECT_GT(current_gain(harness), 0.5);
    const Image got = harness.finish_images().at(0);
    double before = 0;
    double after = 0;
    for (int y = 56; y < got.height; ++y) {
      for (int x = 8 - phase; x < got.width; x += 8) {
        before += std::abs(picture(0, x, y) - picture(0, x - 1, y));
        after += std::abs(got.at(0, x, y) - got.at(0, x - 1, y));
      }
    }
    EXPECT_LT(after, 1.03 * before) << phase;
  }
}

TEST(AdaptPeak, HoldsOnBlackMovesOnceAtACutAndForgetsAfterEightFrames) {
  Harness harness("adaptpeak", video_caps("GRAY8", 96, 64));
  const auto gain_after = [&](const Image::Painter& painter) {
    harness.push(painter);
    return current_gain(harness);
  };
  const double soft = gain_after(boxes(1.5));
  EXPECT_GT(soft, 1);
  for (int i = 0; i < 10; ++i) EXPECT_EQ(gain_after(plain({16})), soft);
  EXPECT_NEAR(gain_after(boxes(1.5, 7)), soft, 0.15 * soft);
  EXPECT_EQ(gain_after(boxes(0)), 0);
  EXPECT_NEAR(gain_after(boxes(1.5)), soft, 0.15 * soft);
  gain_after(boxes(1.4));
  for (int i = 0; i < 7; ++i) gain_after(boxes(1.5));
  EXPECT_EQ(gain_after(boxes(1.5)), soft);
}

TEST(AdaptPeak, PassesBuffersOnWhenIdleAndRefusesCompositeControls) {
  Harness harness("adaptpeak control=manual gain=0", kGrey);
  BufferPtr buffer = harness.frame(plain({}));
  harness.push(BufferPtr(gst_buffer_ref(buffer.get())));
  EXPECT_EQ(harness.finish().at(0), buffer);
  EXPECT_HAS(error_of("adaptpeak control=burst", kGrey), "'control'");
}

TEST(AdaptPeak, TinyPicturesAndExtremeSettingsKeepFlatColour) {
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 2}, {33, 17}}) {
    for (const char* settings :
         {"", "control=colour max-gain=8 channel=chroma", "coring=255 halo-limit=1 channel=luma",
          "control=manual gain=8 direction=both tap-spacing=0.001 balance=-1",
          "filter=four-tap tap-spacing=32 inner-spacing=31.3"}) {
      for (const char* format : {"I420", "RGB"}) {
        const std::string caps = video_caps(format, width, height, height > 2 ? kTopFirst : "");
        const Image got = through(std::string("adaptpeak ") + settings, caps, plain({90, 60, 200}));
        EXPECT_EQ(worst_of_three(got, plain({90, 60, 200})), 0) << settings;
      }
    }
  }
}

// NTSC frames made here: a burst, and over the picture a tone on a grey level.
constexpr int kWidth = 910;
constexpr int kRows = 526;
constexpr double kMegahertz = 4 * 315.0 / 88;
const std::string kNtsc = "video/x-composite,system=ntsc";
using Samples = std::vector<uint16_t>;

Samples ntsc_frame(double burst, double frequency = 0.1) {
  Samples frame(kWidth * kRows);
  for (int x = 0; x < kWidth; ++x) {
    const double wave = x >= 74 && x < 110 ? 7168 * burst * std::sin(kTurn * x / 4 + 1) : 0;
    const double level = x < 134 ? 15360 : 32000 + 3000 * std::cos(kTurn * frequency * x);
    for (int y = 0; y < kRows; ++y)
      frame[y * kWidth + x] = std::lround(level + (y & 2 ? wave : -wave));
  }
  return frame;
}

Samples samples_of(const BufferPtr& buffer) {
  Samples samples(gst_buffer_get_size(buffer.get()) / 2);
  gst_buffer_extract(buffer.get(), 0, samples.data(), 2 * samples.size());
  return samples;
}

Samples peak(Harness& harness, const Samples& frame) {
  EXPECT_EQ(harness.push(BufferPtr(gst_buffer_new_memdup(frame.data(), 2 * frame.size()))),
            GST_FLOW_OK);
  return samples_of(harness.pull_all().at(0));
}

// As tone(), over `count` samples of a row.
std::complex<double> row_tone(const uint16_t* row, int begin, int count, double frequency) {
  std::complex<double> sum;
  double weights = 0;
  for (int x = begin; x < begin + count; ++x) {
    const double weight = std::pow(std::sin(kTurn * (x - begin) / count / 2), 4);
    sum += std::polar(weight * row[x], -kTurn * frequency * x);
    weights += weight;
  }
  return 2.0 * sum / weights;
}

TEST(AdaptPeakComposite, TheFourCircuitsHaveTheirPeaksAndNullsAndLinearPhase) {
  const auto response = [](const std::string& settings, double megahertz) {
    Harness harness("adaptpeak control=manual gain=1 " + settings, kNtsc);
    const double f = megahertz / kMegahertz;
    const Samples out = peak(harness, ntsc_frame(1, f));
    const std::complex<double> gain = row_tone(&out[100 * kWidth], 200, 600, f) / 3000.0;
    EXPECT_NEAR(gain.imag(), 0, 0.002) << settings;
    const int level = settings.starts_with("channel=chroma") ? 15360 : 32000;
    EXPECT_NEAR(row_tone(&out[100 * kWidth], 200, 600, 0).real() / 2, level, 1) << settings;
    return gain.real();
  };
  const double f = kMegahertz / 4;
  EXPECT_NEAR(response("channel=luma", f / 2), 3, 0.002);
  EXPECT_NEAR(response("channel=luma", f), 1, 0.002);
  EXPECT_NEAR(response("channel=luma filter=four-tap", f), 0, 0.002);
  EXPECT_NEAR(response("channel=luma filter=four-tap", 0.55 * f), 2.152, 0.002);
  EXPECT_NEAR(response("channel=luma filter=four-tap inner-spacing=1.575", 4.1), 0, 0.06);
  EXPECT_NEAR(response("channel=chroma", f), 2, 0.002);
  EXPECT_NEAR(20 * std::log10(response("channel=chroma", 4.5) / 2), -18, 0.3);
  EXPECT_NEAR(response("channel=chroma filter=four-tap", 2.8), 1.34, 0.03);
  EXPECT_NEAR(response("channel=chroma filter=four-tap", 4.5), 0, 0.05);
}

TEST(AdaptPeakComposite, UndoesSixDecibelsFromTheBurstOrTheTestLine) {
  for (const auto& [system, width] : {std::pair{"ntsc", 910}, {"pal", 1135}}) {
    const auto send = [&, system = system](const std::string& rest) {
      const auto bars = [](int, int x, int y) { return y < 4 ? 128 + (x % 5 == 0) * 60 : 128; };
      Harness harness(std::string("compositeenc system=") + system + " " + rest,
                      video_caps("GRAY8", 400, 16, "", system[0] == 'p' ? "25/1" : "30000/1001"));
      harness.push(bars);
      return samples_of(harness.finish().at(0));
    };
    const Samples clean = send("");
    const Samples passed = send("! adaptpeak");
    for (size_t i = 0; i < clean.size(); i += 7) ASSERT_NEAR(passed[i], clean[i], 100) << system;
    for (const char* control : {"auto", "vits"}) {
      SCOPED_TRACE(testing::Message() << system << " " << control);
      const Samples got = send(std::string("loss=6 ! adaptpeak control=") + control);
      const auto gain = [&, width = width](int y, int begin, int count, double f) {
        return std::abs(row_tone(&got[y * width], begin, count, f) /
                        row_tone(&clean[y * width], begin, count, f));
      };
      EXPECT_NEAR(gain(100, width == 910 ? 82 : 108, 20, 0.25), 1, 0.02);
      EXPECT_NEAR(gain(400, 300, 400, 0), 1, 0.001);
      const double bar = 400.0 / 5 / (width == 910 ? 760 : 922);
      for (const int n : {1, 2}) EXPECT_NEAR(20 * std::log10(gain(70, 300, 400, n * bar)), 0, 1);
    }
  }
}

TEST(AdaptPeakComposite, DetailControlFollowsTheLossAndColourControlTheColour) {
  const auto gain = [](const std::string& rest, const Image::Painter& painter) {
    Harness harness("compositeenc " + rest, video_caps("RGB", 380, 32, "", "30000/1001"));
    harness.push(painter);
    harness.finish();
    return current_gain(harness);
  };
  EXPECT_LT(gain("! adaptpeak control=detail", boxes(0)), 0.1);
  EXPECT_GT(gain("loss=20 ! adaptpeak control=detail", boxes(0)), 0.2);
  EXPECT_NEAR(gain("! adaptpeak control=colour max-gain=1", plain({99, 99, 99})), 0, 0.02);
  // Red's subcarrier is 0.632 of black to white, against the 0.6 that gives max-gain.
  EXPECT_NEAR(gain("! adaptpeak control=colour max-gain=1", plain({128, 0, 0})), 0.53, 0.02);
}

TEST(AdaptPeakComposite, GainIsBoundedAndHoldsWhenTheBurstIsMissingOrDoubled) {
  Harness harness("adaptpeak", kNtsc);
  for (const auto& [burst, gain] :
       {std::pair{0.0, 0}, {0.5, 1}, {0.0, 1}, {2.0, 1}, {0.1, 4}, {1.2, 0}}) {
    peak(harness, ntsc_frame(burst));
    EXPECT_NEAR(current_gain(harness), gain, 0.01) << burst;
  }
}

TEST(AdaptPeakComposite, ATapesBurstLevelsItsColourAndSaysNothingOfItsLuma) {
  Samples frame = ntsc_frame(0);
  const Samples colour = ntsc_frame(0.5);
  frame.insert(frame.end(), colour.begin(), colour.end());
  Harness both("adaptpeak", kNtsc + ",separate-chroma=true");
  EXPECT_TRUE(peak(both, frame) == frame);
  Harness chroma("adaptpeak channel=chroma", kNtsc + ",separate-chroma=true");
  const Samples out = peak(chroma, frame);
  EXPECT_TRUE(std::equal(out.begin(), out.begin() + colour.size(), frame.begin()));
  EXPECT_NEAR(std::abs(row_tone(&out[colour.size() + 100 * kWidth], 82, 20, 0.25)), 7168, 20);
}

}  // namespace
}  // namespace scanline::test
