// Expected values are those of SMPTE 170M and ITU-R BT.1700, in the layout of a .tbc file.
#include <gtest/gtest.h>

#include <complex>
#include <numeric>

#include "tests/support/harness.h"

namespace scanline::test {
namespace {

constexpr double kDegree = M_PI / 180;

struct Signal {
  Signal(GstBuffer* buffer) : samples(gst_buffer_get_size(buffer) / 2) {
    gst_buffer_extract(buffer, 0, samples.data(), 2 * samples.size());
    width = samples.size() % 626 == 0 ? 1135 : static_cast<int>(samples.size() / 526);
  }
  const uint16_t* row(int y) const { return &samples[1L * y * width]; }
  const uint16_t* line(int number) const {
    const int first_field = width == 1135 ? 313 : 263;
    return row(number <= first_field ? 2 * number - 2 : 2 * (number - first_field) - 1);
  }

  std::vector<uint16_t> samples;
  int width;
};

double level(const uint16_t* row, int x) {
  return std::accumulate(row + x, row + x + 16, 0) / 16.0;
}

// b, where 16 samples from x are |b| sin(90° x + arg b) about their mean.
std::complex<double> carrier(const uint16_t* row, int x) {
  std::complex<double> sum;
  for (int i = x; i < x + 16; ++i) sum += std::polar(row[i] / 8.0, (90 - 90 * i) * kDegree);
  return sum;
}

std::vector<Signal> encode(const std::string& settings, const std::string& caps,
                           const std::vector<Image::Painter>& frames) {
  Harness harness("compositeenc " + settings, caps);
  for (const Image::Painter& painter : frames) EXPECT_EQ(harness.push(painter), GST_FLOW_OK);
  std::vector<Signal> signals;
  for (const BufferPtr& buffer : harness.finish()) signals.emplace_back(buffer.get());
  return signals;
}

Image::Painter flat(int a, int b, int c) {
  return [=](int component, int, int) { return std::array{a, b, c, 255}[component]; };
}
std::string small(const std::string& format, const std::string& rate = "30000/1001",
                  const std::string& more = "") {
  return video_caps(format, 16, 16, more, rate);
}

TEST(CompositeEnc, NtscYellowAndBurstFollowTheFourFieldSequence) {
  const auto frames = encode("", small("RGB"), {2, flat(255, 255, 0)});
  ASSERT_EQ(frames.size(), 2U);
  for (const int n : {0, 1}) {
    for (const int line : {51, 52, 314}) {
      const uint16_t* row = frames[n].line(line);
      const double burst = 57 + 180 * (line - 1 + n);
      EXPECT_NEAR(level(row, 20), 1024, 1);
      EXPECT_NEAR(level(row, 400), 15360 + 89.46 * 358.4, 5);
      EXPECT_LT(std::abs(carrier(row, 86) - std::polar(7168.0, burst * kDegree)), 5);
      EXPECT_LT(std::abs(carrier(row, 400) - std::polar(41.38 * 358.4, (burst - 12.9) * kDegree)),
                30);
    }
  }
}

TEST(CompositeEnc, PalRedSwingsWithTheBurstThroughEightFields) {
  const auto frames = encode("", small("RGB", "25/1"), {4, flat(255, 0, 0)});
  ASSERT_EQ(frames.size(), 4U);
  for (int n = 0; n < 4; ++n) {
    for (const int line : {101, 102, 414}) {
      const int count = 625 * n + line - 1;
      const double phase = 360 * 283.7516 * count;
      const int sign = count % 2 == 0 ? 1 : -1;
      const uint16_t* row = frames[n].line(line);
      EXPECT_LT(std::abs(carrier(row, 110) - std::polar(8064.0, (phase + sign * 135) * kDegree)),
                5);
      EXPECT_LT(std::abs(carrier(row, 500) -
                         std::polar(0.6324 * 37632, (phase + sign * 103.46) * kDegree)),
                30);
    }
    EXPECT_EQ(std::abs(carrier(frames[n].line(6), 110)) > 1000, n % 2 == 1);
    EXPECT_EQ(std::abs(carrier(frames[n].line(319), 110)) > 1000, n % 2 == 0);
  }
}

TEST(CompositeEnc, FieldSyncHasItsPulsesInOrder) {
  // A letter for each half line: line sync, equalising, broad, or none.
  const auto pulses = [](const Signal& signal, int first, int last) {
    std::string text;
    for (int half = 2 * first; half < 2 * last + 2; ++half) {
      const uint16_t* start = signal.line(half / 2) + half % 2 * signal.width / 2;
      text += start[200] < 5000 ? 'B' : start[55] < 5000 ? 'H' : start[20] < 5000 ? 'e' : '.';
    }
    return text;
  };
  for (const char* system : {"system=ntsc", "system=pal-m"}) {
    const Signal signal = encode(system, small("GRAY8"), {flat(0, 0, 0)}).at(0);
    EXPECT_EQ(pulses(signal, 1, 10), "eeeeeeBBBBBBeeeeeeH.");
    EXPECT_EQ(pulses(signal, 263, 273), "HeeeeeeBBBBBBeeeeee.H.");
  }
  const Signal pal = encode("system=pal", small("GRAY8"), {flat(0, 0, 0)}).at(0);
  EXPECT_EQ(pulses(pal, 623, 625) + pulses(pal, 1, 6), "HeeeeeBBBBBeeeeeH.");
  EXPECT_EQ(pulses(pal, 310, 319), "H.eeeeeBBBBBeeeee.H.");
}

TEST(CompositeEnc, APictureOfTheDecodersSizeLandsSampleForSample) {
  const auto dot = [](int, int x, int y) { return x == 300 && y == 101 ? 255 : 0; };
  for (const auto& [system, width, height, left, top, white] :
       {std::tuple("ntsc-j", 760, 488, 134, 38, 51200),
        {"pal-m", 760, 488, 133, 38, 51200},
        {"pal", 928, 576, 182, 44, 54016}}) {
    const Signal signal =
        encode(std::string("system=") + system, video_caps("GRAY8", width, height), {dot}).at(0);
    EXPECT_EQ(signal.row(top + 101)[left + 300], white) << system;
  }
}

TEST(CompositeEnc, YuvIsReadWithItsOwnMatrixAndRange) {
  const Signal red = encode("", small("RGB"), {flat(255, 0, 0)}).at(0);
  const Signal hd =
      encode("", small("I420_10LE", "30000/1001", "colorimetry=bt709"), {flat(250, 409, 960)})
          .at(0);
  for (int x = 400; x < 404; ++x) EXPECT_NEAR(hd.row(100)[x], red.row(100)[x], 60);
}

TEST(CompositeEnc, EachFieldShowsItsOwnInstant) {
  const auto greys = [](const std::vector<Signal>& frames) {
    std::vector<long> fields;
    for (const Signal& signal : frames) {
      for (const int y : {200, 201})
        fields.push_back(std::lround((signal.row(y)[500] - 16384) * 255.0 / 37632));
    }
    return fields;
  };
  const auto striped = [](int, int, int y) { return y % 2 == 0 ? 10 : 200; };
  const std::vector<Image::Painter> four = {flat(1, 0, 0), flat(2, 0, 0), flat(3, 0, 0),
                                            flat(4, 0, 0)};
  using Fields = std::vector<long>;
  EXPECT_EQ(greys(encode("", small("GRAY8", "50/1"), four)), (Fields{1, 2, 3, 4}));
  EXPECT_EQ(greys(encode("lookahead=false", small("GRAY8", "50/1"), four)), (Fields{1, 1, 3, 3}));
  EXPECT_EQ(greys(encode("system=pal", small("GRAY8", "25/2"), {four[0]})), (Fields{1, 1, 1, 1}));
  EXPECT_EQ(greys(encode("", small("GRAY8", "25/1", kTopFirst), {striped})), (Fields{10, 200}));
  EXPECT_EQ(
      greys(encode(
          "", small("GRAY8", "25/1", "interlace-mode=interleaved,field-order=bottom-field-first"),
          {striped})),
      (Fields{200, 10}));
}

TEST(CompositeEnc, LossIsGaussianOnBurstAndTestLineAndSparesBrightness) {
  for (const double loss : {0.0, 1.0, 6.0, 18.0}) {
    const Signal signal =
        encode("loss=" + std::to_string(int(loss)), small("GRAY8"), {flat(255, 0, 0)}).at(0);
    const auto gain = [&](double megahertz) {
      return std::pow(10, -loss / 20 * std::pow(megahertz / 3.579545, 2));
    };
    EXPECT_NEAR(std::abs(carrier(signal.row(100), 86)), 7168 * gain(3.579545), 20);
    EXPECT_NEAR(level(signal.row(100), 400), 51200, 1);
    for (const int line : {17, 280}) {
      EXPECT_NEAR(level(signal.line(line), 194), 51200, 5);
      // The middle of the 2 MHz packet, which starts 28 microseconds after 0H.
      for (int x = 418; x < 430; ++x) {
        const double wave = std::sin(2 * M_PI * 2 * ((x - 1.367) / 14.318182 - 28));
        EXPECT_NEAR(signal.line(line)[x], 15360 + 35840 * (0.5 + 0.25 * gain(2) * wave), 30);
      }
    }
  }
}

TEST(CompositeEnc, NoiseHasItsLevelAndFollowsTheSeedButNotTheThreads) {
  const auto run = [](const std::string& more) {
    return encode("noise=0.01 " + more, small("GRAY8"), {flat(255, 0, 0)}).at(0);
  };
  const Signal signal = run("seed=5 n-threads=1");
  double power = 0;
  for (int i = 0; i < 10000; ++i)
    power += std::pow(signal.row(100 + i / 100)[300 + i % 100] - 51200, 2) / 1e4;
  EXPECT_NEAR(std::sqrt(power), 331.5, 10);
  EXPECT_TRUE(signal.samples == run("seed=5 n-threads=3").samples);
  EXPECT_FALSE(signal.samples == run("seed=6").samples);
}

TEST(CompositeEnc, DownstreamMayChooseTheSystem) {
  const auto frames = encode("! capsfilter caps=video/x-composite,system=pal-m",
                             video_caps("I420", 1, 1), {flat(16, 128, 128)});
  EXPECT_EQ(frames.at(0).width, 909);
}

}  // namespace
}  // namespace scanline::test
