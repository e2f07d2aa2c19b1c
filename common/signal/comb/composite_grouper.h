// Flicker-free stills on a composite signal (ES 446266, Fig. 13).
#pragma once

#include "common/signal/comb/separator.h"

namespace scanline {

class CompositeGrouper {
 public:
  struct Params {
    bool adaptive = true;         // Separate in 3d, not by the plain comb.
    bool repeats_chroma = false;  // Both fields take the first's colour, as it was sent.
  };
  // Rebuilds the current frame of a window of decoded pictures.
  using Group = FunctionRef<void(const FrameWindow&, const Picture&)>;

  void configure(const Params& params, const CompositeFormat& format);
  // Of the decoded pictures: their format, and how long a row lasts, in microseconds.
  const PictureFormat& picture_format() const { return grouped_.view().format; }
  double line_time() const { return area_.width / format_.sample_rate() * 1e6; }

  // Sync, the vertical interval and the caption line pass as they are.
  void process(const FrameWindow& frames, const Picture& out, Group group, const Workers& workers);

 private:
  struct Scratch {
    CompositeSeparator::Scratch separator;
    PlaneBuffer<float> rows;
  };

  void decode(const FrameWindow& frames, const Picture& out, const Workers& workers);
  void add_change(float* sum, int plane, int y, const float* carrier, Scratch& scratch) const;
  void borrow_colour(float* out, int y, Scratch& scratch) const;
  void rebuild_row(const Frame& frame, int y, const Picture& out, Scratch& scratch) const;

  Params params_;
  CompositeFormat format_;
  CombArea area_;
  CompositeSeparator separator_;
  std::array<PictureBuffer, 3> decoded_;  // Y, with U and V if the colour is processed too.
  PictureBuffer grouped_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
