// Measures how far a stream's colour is shifted and smeared, and undoes both.
#pragma once

#include "common/measure/slow_reading.h"
#include "common/picture/yuv_detour.h"
#include "common/restore/colour/colour_meter.h"
#include "common/restore/colour/focus_rows.h"

namespace scanline::colour {

enum class Method { kLearnt, kShift };

struct FocusParams {
  double strength = 1;  // How much of luma's edges colour gets. 0 also stops the measuring.
  Method method = Method::kLearnt;
  bool auto_shift = true;
  double shift_x = 0;  // As in Fault, for when it is not automatic.
  double shift_y = 0;
};

// The kernels for one field, or for a progressive frame.
Kernels kernels_for(const Fault& fault, const PictureFormat& format, bool interlaced);

class Focuser {
 public:
  // Call once for each frame. Returns whether process() would change it. With `widen`, 4:1:1 will
  // leave as 4:2:2, which has room for the edges that it gains.
  bool look(const Frame& frame, const FocusParams& params, bool widen, const Workers& workers);
  void process(const Frame& frame, const Picture& out, const Workers& workers);
  void forget();

  const Fault& applied() const { return applied_; }

 private:
  void focus(const Picture& out, const Workers& workers);

  ColourMeter meter_;
  SparseTurns turns_;
  Fault wanted_;
  Fault applied_;
  double strength_ = 0;
  Frame working_;  // In Y, Cb and Cr, and as wide as it leaves.
  YuvDetour detour_;
  PictureBuffer wide_;
  PerSlot<FocusScratch> scratch_;
};

}  // namespace scanline::colour
