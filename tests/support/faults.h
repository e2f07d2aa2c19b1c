// Small scenes with faults of known size, for the tests of the repairs.
#pragma once

#include "tests/support/scenes.h"

namespace scanline::test::faults {

inline constexpr int kWidth = 256;
inline constexpr int kHeight = 160;
inline constexpr int kBlack = 16;

// Luma at a place, and at a time in fields or pictures.
using Light = std::function<double(int x, int y, int time)>;

// Nearly Gaussian, with a standard deviation of 1.
double gauss(int a, int b, int c, int d);

// Random hills of two sizes, smooth at any fraction of a sample; 50 to 190.
double ground(double x, double y);

Light panning(double across, double down);

Light noisy(const Light& light, double sigma);

Scene in_grey(const Light& light);

// What went into an element and what came out.
struct Trial {
  std::vector<Image> in;
  std::vector<Image> out;
  int untouched = 0;  // Frames that left in the memory that they came in.
  double reading = 0;
};

struct Take {
  int frames = 8;
  bool interlaced = true;
  const char* reading = nullptr;  // A property to read before the end of the stream.
  const char* format = "Y42B";
};

Trial attempt(const std::string& launch, const Scene& scene, const Take& take = {});

Trial attempt(const std::string& launch, const Light& light, const Take& take = {});

// The root mean square error of a frame, inside the side bars.
double error_of(const Image& frame, const Image::Painter& truth, int component = 0);

}  // namespace scanline::test::faults
