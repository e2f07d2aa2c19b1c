// Measures a stream's blur and halos, and undoes both in its luma.
#pragma once

#include "common/measure/slow_reading.h"
#include "common/picture/yuv_detour.h"
#include "common/restore/peaking/unblur_rows.h"

namespace scanline::peaking {

// How much of the repair a reading calls for, from 0 to 1. A sharp picture gets none.
double amount_for(const Loss& loss);

class LearntPeaker {
 public:
  // Call once for each frame. Returns whether process() would change it.
  bool look(const Picture& picture);
  void process(const Frame& frame, bool fast, const Picture& out, const Workers& workers);
  void forget();

  const Loss& applied() const { return applied_; }

 private:
  void measure(const Picture& picture);
  void unblur(const Frame& frame, bool fast, const Picture& out, const Workers& workers);

  EdgeProfile profile_;
  int parity_ = 0;
  SparseTurns turns_;
  Loss wanted_;
  Loss applied_;
  YuvDetour detour_;
  PerSlot<UnblurScratch> scratch_;
};

}  // namespace scanline::peaking
