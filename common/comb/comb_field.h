// One composite field, made ready for the combs to read in place. Its rows are signed samples
// (gated/model.h), scaled as luma is.
#pragma once

#include "common/comb/carrier.h"
#include "common/gated/band.h"
#include "common/taps/rows.h"

namespace scanline {

// The part of the raster that is worked on. Rows are those of a field.
struct CombArea {
  int left = 0;
  int width = 0;
  int top = 0;
  int rows = 0;
};

// The level of the signal that is zero in its samples, in 8-bit codes above black.
inline constexpr int kCombCentre = 100;

class CombField {
 public:
  enum Kind {
    kSignal,  // Composite, or luma alone if the colour is separate.
    kBand,    // The band round the subcarrier, sin^4 in response; or the separate colour.
    kNoise,   // One row, all at the level of the noise. It tells the gates grain from detail.
    kMirror,  // PAL only: the band as U cos θ + s V sin θ, which is the next line's form.
    kKinds
  };

  // Takes up a field. load_rows() then fills its planes, from any thread.
  void open(const Picture& frame, int parity, const CompositeFormat& format, const CombArea& area);
  void load_rows(int begin, int end);

  const Carrier& carrier() const { return carrier_; }
  // `row` counts from the top of the field, and is held to the area.
  const int16_t* row(Kind kind, int row) const {
    return planes_[kind].view().clamped_row(row - area_.top);
  }

  // From 16-bit samples to 8-bit codes above black, and how far right the field's rows lie in the
  // frame.
  static Scale scale(const CompositeFormat& format);
  static int shift(const CompositeFormat& format, int parity);

 private:
  void load_row(int16_t* out, int plane, int row, int zero) const;

  CompositeFormat format_;
  CombArea area_;
  std::array<Plane<const uint16_t>, 2> samples_;
  Carrier carrier_;
  std::array<PlaneBuffer<int16_t>, kKinds> planes_;
};

}  // namespace scanline
