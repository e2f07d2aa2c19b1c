#include <gtest/gtest.h>

#include "tests/support/faults.h"

namespace scanline::test {
namespace {

using Field = std::function<double(int component, double x, double y)>;

// The picture that samples `field` at the middle of each pixel, with x and y from 0 to 1.
Image::Painter sampled(const Field& field, int width, int height) {
  return [=](int c, int x, int y) {
    return static_cast<int>(std::lround(field(c, (x + 0.5) / width, (y + 0.5) / height)));
  };
}

Image scaled(const std::string& launch, const std::string& caps, const Image::Painter& painter) {
  Harness harness(launch, caps);
  EXPECT_EQ(harness.push(painter), GST_FLOW_OK);
  return harness.finish_images().at(0);
}

GstVideoInfo negotiated(const std::string& launch, const std::string& more,
                        const std::string& downstream = "") {
  Harness harness(launch, video_caps("I420", 72, 48, more), downstream);
  EXPECT_EQ(harness.push([](int, int, int) { return 128; }), GST_FLOW_OK) << launch << downstream;
  return harness.out_info();
}

TEST(Upscale, KeepsTheShapeWithWhateverIsLeftOpen) {
  const auto shape = [](const std::string& launch, const std::string& downstream = "") {
    const GstVideoInfo info = negotiated(launch, "pixel-aspect-ratio=8/9", downstream);
    return std::array{info.width, info.height, info.par_n, info.par_d};
  };
  EXPECT_EQ(shape("upscale"), (std::array{72, 48, 8, 9}));
  EXPECT_EQ(shape("upscale height=108"), (std::array{144, 108, 1, 1}));
  EXPECT_EQ(shape("upscale height=48"), (std::array{64, 48, 1, 1}));
  EXPECT_EQ(shape("upscale width=32"), (std::array{32, 24, 1, 1}));
  EXPECT_EQ(shape("upscale width=192 height=108"), (std::array{192, 108, 3, 4}));
  EXPECT_EQ(shape("upscale", "video/x-raw,height=108"), (std::array{144, 108, 1, 1}));
  EXPECT_EQ(shape("upscale", "video/x-raw,pixel-aspect-ratio=1/1"), (std::array{64, 48, 1, 1}));
  EXPECT_EQ(shape("upscale height=108", "video/x-raw,pixel-aspect-ratio=4/3"),
            (std::array{108, 108, 4, 3}));
  EXPECT_EQ(shape("upscale", "video/x-raw,width=[1,32]"), (std::array{32, 24, 1, 1}));
}

TEST(Upscale, PassesItsOwnSizeUntouched) {
  for (const char* launch : {"upscale", "upscale width=256 height=160"}) {
    EXPECT_EQ(faults::attempt(launch, pan(1, 0), {.frames = 2}).untouched, 2) << launch;
  }
}

TEST(Upscale, NeverRelabelsColour) {
  for (const char* more : {"", "colorimetry=bt601"}) {
    EXPECT_EQ(negotiated("upscale width=8 height=720", more).colorimetry.matrix,
              GST_VIDEO_COLOR_MATRIX_BT601);
  }
  Harness harness("upscale width=8 height=720", video_caps("I420", 72, 48),
                  "video/x-raw,colorimetry=bt709");
  EXPECT_EQ(harness.push([](int, int, int) { return 128; }), GST_FLOW_NOT_NEGOTIATED);
}

TEST(Upscale, KeepsFlatColoursExactly) {
  for (const auto& [format, top] :
       {std::pair{"I420", 255}, {"RGBA", 255}, {"I422_10LE", 1023}, {"Y444_16LE", 65535}}) {
    const auto flat = [top](int c, int, int) { return std::array{top, top / 3, 0, top / 5}[c]; };
    for (const char* launch : {"upscale width=101 height=67", "upscale width=9 height=7"}) {
      const Image out = scaled(launch, video_caps(format, 36, 20), flat);
      for (const int c : {0, 1, 2}) EXPECT_EQ(compare(out, flat, 0, c).worst, 0) << format;
    }
  }
}

// Any shift of a plane or a field, or a seam between bands, would show on a steep, smooth wave.
TEST(Upscale, PutsEverySampleInItsPlace) {
  const Field waves = [](int c, double x, double y) {
    return 128 + 50 * std::sin(14 * x + c) + 50 * std::sin(24 * y);
  };
  for (const char* scan : {"interlace-mode=progressive", kTopFirst}) {
    for (const auto& [width, height] : {std::pair{150, 216}, {128, 192}, {48, 72}}) {
      // The painter gives a sample of colour the value at its first pixel: it is co-sited.
      const Image out =
          scaled("upscale width=" + std::to_string(width) + " height=" + std::to_string(height),
                 video_caps("Y42B", 64, 96, scan), sampled(waves, 64, 96));
      const Image::Painter want = sampled(waves, width, height);
      const auto sited = [&](int c, int x, int y) { return want(c, c == 0 ? x : x & ~1, y); };
      for (const int c : {0, 1}) EXPECT_LE(compare(out, sited, 14, c).worst, 2) << scan << width;
    }
  }
}

TEST(Upscale, KeepsTheFieldsApart) {
  const auto combed = [](int, int, int y) { return y % 2 == 0 ? 60 : 200; };
  const Image out = scaled("upscale height=72", video_caps("Y444", 32, 24, kTopFirst), combed);
  EXPECT_EQ(compare(out, combed).worst, 0);
}

TEST(Upscale, DrawsEdgesAtAnySlopeBetterThanLanczos) {
  // A disc, with each pixel the mean of the area that it covers.
  const auto disc = [](int size) {
    return [size](int, int x, int y) {
      int inside = 0;
      for (int i = 0; i < 64; ++i) {
        const int row = i / 8;
        inside += std::hypot((x + (i % 8 + 0.5) / 8) / size - 0.5,
                             (y + (row + 0.5) / 8) / size - 0.5) < 0.37
                      ? 1
                      : 0;
      }
      return 40 + inside * 160 / 64;
    };
  };
  const auto error = [&](const std::string& method) {
    return compare(
        scaled("upscale height=96 method=" + method, video_caps("GRAY8", 48, 48), disc(48)),
        disc(96));
  };
  EXPECT_GT(error("learnt").psnr(), error("lanczos").psnr() + 3);
}

TEST(Upscale, DoesNotTurnNoiseIntoTexture) {
  const auto noisy = [](int, int x, int y) {
    return static_cast<int>(std::lround(100 + 3 * faults::gauss(0, x, y, 0)));
  };
  const Image out = scaled("upscale height=96", video_caps("GRAY8", 48, 48), noisy);
  EXPECT_LT(faults::error_of(out, [](int, int, int) { return 100; }), 3 * 1.15);
}

}  // namespace
}  // namespace scanline::test
