// Parts a composite frame into luma and the two colour differences.
#pragma once

#include "common/comb/comb_field.h"
#include "common/gated/gated_filter.h"
#include "common/picture/comb_params.h"
#include "common/picture/frame.h"

namespace scanline {

class CompositeSeparator {
 public:
  // `area` must lie within the raster.
  void configure(const CompositeFormat& format, const CombArea& area);

  // Afterwards the rows below are those of the current frame.
  void separate(const FrameWindow& frames, CombMode mode, const Workers& workers);

  // Frame row `y` of the area, in 8-bit luma codes above black.
  const float* luma(int y) const { return luma_.view().row_in_field(y - 2 * area_.top); }
  // What luma left behind: the modulated colour.
  void modulated(float* out, int y) const;
  const Carrier& carrier(int parity) const { return (*current_)[parity].carrier(); }

  // Filters U and V, in luma codes, for `begin` to `end` of the frame rows, into the first rows of
  // `u` and `v`. Each thread needs its own `scratch`.
  void colour(int begin, int end, Plane<float> u, Plane<float> v, GatedScratch& scratch) const;

 private:
  using Fields = std::array<CombField, 2>;
  struct Slot {
    uint64_t serial = 0;
    Fields fields;
  };
  // The five fields round one, and the model that suits those that can be trusted.
  struct Comb {
    std::array<const CombField*, 5> fields{};
    const GatedModel* model = nullptr;
    int direction = 1;  // -1 runs the model for past fields on the future ones, upside down.
  };
  struct Scratch {
    GatedScratch gated;
    PlaneBuffer<float> rows;
  };

  const Fields* load(const Frame* frame, const FrameWindow& frames, const Workers& workers);
  Comb choose_comb(const std::array<const Fields*, 3>& loaded, const Frame& frame, int index) const;
  void gated_luma(const Comb& comb, int parity, int begin, int end, Scratch& scratch);
  void fixed_luma(int parity, int row);
  void demodulate(int y, Scratch& scratch);
  void fixed_colour(const PlaneBuffer<float>& products, int y, float* out, float* spare) const;

  CompositeFormat format_;
  CombArea area_;
  CombMode mode_ = CombMode::k3d;
  std::array<Slot, 3> slots_;
  const Fields* current_ = nullptr;
  bool gated_colour_ = false;
  PlaneBuffer<float> luma_;
  std::array<PlaneBuffer<float>, 2> products_;  // U and V, demodulated but hardly filtered.
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
