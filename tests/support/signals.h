// What the tests of the striped and dot signals and of peaking share.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <complex>
#include <numbers>

#include "tests/support/scenes.h"

namespace scanline::test {

inline constexpr double kTurn = 2 * std::numbers::pi;

using Colour = std::array<int, 3>;

inline Image::Painter plain(Colour colour) {
  return [=](int c, int, int) { return c < 3 ? colour[c] : 200; };
}

// One frame through a launch line. The output is in `format`, if that is given.
inline Image through(const std::string& launch, const std::string& caps,
                     const Image::Painter& painter, const std::string& format = "") {
  Harness harness(launch, caps, format.empty() ? "" : "video/x-raw,format=" + format);
  EXPECT_EQ(harness.push(painter), GST_FLOW_OK) << harness.message();
  return harness.finish_images().at(0);
}

inline int worst_of_three(const Image& got, const Image::Painter& want) {
  return std::max({compare(got, want, 0, 0).worst, compare(got, want, 0, 1).worst,
                   compare(got, want, 0, 2).worst});
}

// The error that an element posts on its first frame.
inline std::string error_of(const std::string& launch, const std::string& caps) {
  Harness harness(launch, caps);
  EXPECT_NE(harness.push(plain({})), GST_FLOW_OK);
  return harness.message();
}

// z, where the picture holds Re(z e^(2 pi i (fx x + fy y))), or twice the mean if both are 0.
// `border` columns at each side are left out.
inline std::complex<double> tone(const Image& image, double fx, double fy = 0, int component = 0,
                                 int border = 0) {
  std::complex<double> sum;
  for (int y = 0; y < image.height; ++y) {
    for (int x = border; x < image.width - border; ++x) {
      sum += std::polar<double>(image.at(component, x, y), -kTurn * (fx * x + fy * y));
    }
  }
  return sum * 2.0 / (1.0 * (image.width - 2 * border) * image.height);
}

// Grey upright bars of `frequency` cycles a pixel.
inline Image::Painter grating(double frequency, double mean, double amplitude) {
  return [=](int, int x, int) {
    return static_cast<int>(std::lround(mean + amplitude * std::cos(kTurn * frequency * x)));
  };
}

inline std::string caps_text(const Harness& harness) {
  return gst::take_string(gst_caps_to_string(harness.out_caps().get()));
}

#define EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)

}  // namespace scanline::test
