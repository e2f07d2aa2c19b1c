// Parts a composite frame into luma and the two colour differences.
#pragma once

#include <optional>

#include "common/picture/comb_params.h"
#include "common/picture/frame.h"
#include "common/signal/comb/comb_field.h"
#include "common/signal/comb/comb_models.h"

namespace scanline {

class CompositeSeparator {
 public:
  // One thread's working memory.
  struct Scratch {
    std::array<GatedScratch, 2> gated;  // For each field, or for U and V.
    std::array<CombField::Ring, 2> fields;
    std::array<RowRing<kGatedRows>, 2> products;  // U and V, demodulated but hardly filtered.
    RowRing<2 * kGatedRows> luma;                 // For the gates on both, which take turns.
    PlaneBuffer<int16_t> rows;
  };

  // `area` must lie within the raster.
  void configure(const CompositeFormat& format, const CombArea& area);

  // Afterwards the rows below are those of the current frame, while it lasts. Each is given
  // in 8-bit luma codes, and needs kGatedSlack of room after it.
  void separate(const FrameWindow& frames, CombMode mode, const Workers& workers);

  // Frame row `y` of the area, above black.
  void luma(float* out, int y) const;
  // What luma left behind: the modulated colour.
  void modulated(float* out, int y) const;
  const Carrier& carrier(int parity) const { return (*current_)[parity].carrier(); }

  // Filters U and V for `begin` to `end` of the frame rows, into the first rows of `u` and `v`.
  void colour(int begin, int end, Plane<float> u, Plane<float> v, Scratch& scratch) const;

 private:
  using Fields = std::array<CombField, 2>;
  struct Slot {
    uint64_t serial = 0;
    Fields fields;
  };
  // The five fields round one, and the model that suits those that can be trusted.
  struct Comb {
    std::array<const CombField*, 5> fields{};
    std::optional<CombModel> model;
    int direction = 1;  // -1 runs the model for past fields on the future ones, upside down.
  };

  const Fields* load(const Frame* frame, const FrameWindow& frames, bool kept,
                     const Workers& workers);
  Comb choose_comb(const std::array<const Fields*, 3>& loaded, const Frame& frame, int index) const;
  void comb_gated(const Comb& comb, int parity, int begin, int end, Scratch& scratch);
  void comb_fixed(int parity, int row, Scratch& scratch);
  void demodulate(int16_t* out, int axis, int row) const;
  // These take any frame row, from the top of the area.
  const int16_t* product(int axis, int row, Scratch& scratch) const;
  const int16_t* signed_luma(int row, Scratch& scratch) const;
  void fixed_colour(int axis, int y, float* out, Scratch& scratch) const;

  CompositeFormat format_;
  CombArea area_;
  CombMode mode_ = CombMode::k3d;
  std::array<Slot, 3> slots_;
  const Fields* current_ = nullptr;
  uint64_t pass_ = 0;
  bool gated_colour_ = false;
  Plane<const uint16_t> raw_;
  PlaneBuffer<int16_t> modulated_;
  AlignedVector<int16_t> zeros_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
