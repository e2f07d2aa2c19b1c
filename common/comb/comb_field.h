// One composite field, made ready for the combs to read in place. Samples are in 8-bit luma codes
// above black.
#pragma once

#include "common/comb/carrier.h"
#include "common/gated/gated_filter.h"
#include "common/taps/rows.h"

namespace scanline {

// The part of the raster that is worked on. Rows are those of a field.
struct CombArea {
  int left = 0;
  int width = 0;
  int top = 0;
  int rows = 0;
};

class CombField {
 public:
  enum Kind {
    kSignal,  // Composite, or luma alone if the colour is separate.
    kBand,    // The band round the subcarrier, sin^4 in response; or the separate colour.
    kMirror,  // PAL only: the band as U cos θ + s V sin θ, which is the next line's form.
    kKinds
  };

  // Takes up a field. load_rows() then fills its planes, from any thread.
  void open(const Picture& frame, int parity, const CompositeFormat& format, const CombArea& area);
  void load_rows(int begin, int end, Plane<float> spare);

  const Carrier& carrier() const { return carrier_; }
  // `row` counts from the top of the field, and is held to the area.
  const float* row(Kind kind, int row) const {
    return planes_[kind].view().clamped_row(row - area_.top);
  }

  // From 16-bit samples to our units, and how far right the field's rows lie in the frame.
  static Scale scale(const CompositeFormat& format);
  static int shift(const CompositeFormat& format, int parity);

 private:
  void load_row(float* out, int plane, int row, Scale scale) const;

  CompositeFormat format_;
  CombArea area_;
  std::array<Plane<const uint16_t>, 2> samples_;
  Carrier carrier_;
  std::array<PlaneBuffer<float>, kKinds> planes_;
};

// Makes kMirror's form from a row of modulated colour, which must be readable one past each end.
// It uses two spare rows.
void mirror_colour(float* out, const float* colour, std::complex<float> phase, const CombArea& area,
                   Plane<float> spare);

}  // namespace scanline
