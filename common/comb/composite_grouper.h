// Flicker-free stills on a composite signal (ES 446266, Fig. 13).
#pragma once

#include "common/comb/separator.h"
#include "common/fields/still_grouper.h"

namespace scanline {

class CompositeGrouper {
 public:
  void configure(const GroupParams& params, const CompositeFormat& format);
  // Sync, the vertical interval and the caption line pass as they are.
  void process(const FrameWindow& frames, const Picture& out, const Workers& workers);

 private:
  struct Scratch {
    CompositeSeparator::Scratch separator;
    PlaneBuffer<float> rows;
  };

  void decode(const FrameWindow& frames, const Picture& out, const Workers& workers);
  void add_change(float* sum, int plane, int y, const float* carrier, Scratch& scratch) const;
  void borrow_colour(float* out, int y, Scratch& scratch) const;
  void rebuild_row(const Frame& frame, int y, const Picture& out, Scratch& scratch) const;

  GroupParams params_;
  CompositeFormat format_;
  CombArea area_;
  CompositeSeparator separator_;
  StillGrouper grouper_;
  std::array<PictureBuffer, 3> decoded_;  // Y, with U and V if the colour is processed too.
  PictureBuffer grouped_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
