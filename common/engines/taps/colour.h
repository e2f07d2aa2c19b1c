// Rows of any picture to and from R, G and B as floats, with black at 0 and white at 1.
// Subsampled colour is sited with the left pixel and between the rows of its own field.
#pragma once

#include "common/engines/taps/rows.h"
#include "common/picture/frame.h"
#include "common/picture/matrix.h"

namespace scanline {

using RowTriple = std::array<float*, 3>;

// From a plane's codes to 0..1, or to -1/2..1/2 for a colour difference.
Scale unit_scale(const PictureFormat& format, int plane);

// From R, G and B to a format's planes, as unit_scale() gives them. Grey counts as Y, Cb, Cr.
Matrix3 planes_from_rgb(const PictureFormat& format);
Matrix3 rgb_from_planes(const PictureFormat& format);

// Multiplies the saturation and turns the hue, from U towards V. Luminance stays.
Matrix3 colour_adjustment(double gain, double degrees);

// Readers and writers hold one thread's working rows. start() allocates only to grow.
class RgbReader {
 public:
  // Rows will be `matrix` (R, G, B).
  void start(const Frame& frame, const Matrix3& matrix = {});
  void read(int y, const RowTriple& out);
  // One plane's values at every pixel of row y. They last until the next call for that plane.
  const float* plane_row(int plane, int y);

 private:
  Frame frame_;
  Matrix3 matrix_;
  PlaneBuffer<float> rows_;
};

class RgbWriter {
 public:
  // R, G and B will be `matrix` times the rows that are given. Alpha is made opaque.
  void start(const Picture& picture, bool interlaced, const Matrix3& matrix = {});
  // Rows come in order within each field, in bands that start at a multiple of 4.
  void write(int y, const RowTriple& in);

 private:
  void write_subsampled(int plane, int y, float* row);

  Picture picture_;
  bool interlaced_ = false;
  Matrix3 matrix_;
  PlaneBuffer<float> rows_;
};

// Multiplies every pixel's R, G and B by a matrix, and carries alpha. Within one format, colour
// differences are not resampled on their way to the output's, so the inverse matrix undoes it.
class ColourTransform {
 public:
  void apply(const Frame& in, const Matrix3& matrix, const Picture& out, const Workers& workers);

 private:
  struct Scratch {
    RgbReader reader;
    RgbWriter writer;
    PlaneBuffer<float> rows;
  };
  static void mix_row(const Frame& in, const Matrix3& mix, const Picture& out, int plane, int y,
                      Scratch& scratch);

  PerSlot<Scratch> scratch_;
};

// Row y of a plane of either depth, through `scale`.
void load_plane_row(float* out, const Picture& picture, int plane, int y, Scale scale);
void store_plane_row(const Picture& picture, int plane, int y, const float* in, Scale scale);

}  // namespace scanline
