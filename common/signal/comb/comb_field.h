// One composite field, made ready for the combs to read in place. Its rows are signed samples
// (gated/model.h), scaled as luma is.
#pragma once

#include "common/engines/taps/rows.h"
#include "common/signal/comb/carrier.h"
#include "common/signal/comb/row_ring.h"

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

  using Ring = RowRing<kGatedRows, kKinds>;

  // Takes up a field. If it is to be `kept`, load_rows() then fills its planes, from any thread.
  // Otherwise its rows are made as they are read, so the frame must still be there.
  void open(const Picture& frame, int parity, const CompositeFormat& format, const CombArea& area,
            bool kept);
  void load_rows(int begin, int end);

  bool kept() const { return kept_; }
  const Carrier& carrier() const { return carrier_; }
  // `row` counts from the top of the field, and is held to the area.
  const int16_t* kept_row(Kind kind, int row) const {
    return planes_[kind].view().clamped_row(row - area_.top);
  }
  // The same, of any field. `ring` must serve this one alone.
  const int16_t* row(Kind kind, int row, Ring& ring) const {
    if (kept_ || kind == kNoise) return kept_row(kind, row);
    row = std::clamp(row - area_.top, 0, area_.rows - 1);
    const auto make = [&](Plane<int16_t> kinds) {
      make_row(row, kinds.row(kSignal), kinds.row(kBand), kinds.row(kMirror));
    };
    return ring.at(row, make).row(kind);
  }

  // From 16-bit samples to 8-bit codes above black, and how far right the field's rows lie in the
  // frame.
  static Scale scale(const CompositeFormat& format);
  static int shift(const CompositeFormat& format, int parity);

 private:
  void load_row(int16_t* out, int plane, int row, int zero) const;
  void make_row(int row, int16_t* signal, int16_t* band, int16_t* mirror) const;

  CompositeFormat format_;
  CombArea area_;
  bool kept_ = false;
  std::array<Plane<const uint16_t>, 2> samples_;
  Carrier carrier_;
  std::array<PlaneBuffer<int16_t>, kKinds> planes_;
};

}  // namespace scanline
