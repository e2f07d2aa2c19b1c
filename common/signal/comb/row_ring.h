// Rows of signed samples that are made as they are asked for. A thread holds only the last few, so
// they stay in its cache, where a whole plane would go out to memory and back.
#pragma once

#include <array>
#include <utility>

#include "common/engines/gated/band.h"

namespace scanline {

// Any kRows successive rows are held together. Each may have several planes, made at once.
template <unsigned kRows, int kPlanes = 1>
class RowRing {
 public:
  // The rows are forgotten unless `pass`, a next_serial(), is the last one again.
  void start(uint64_t pass, int width) {
    if (std::exchange(pass_, pass) == pass) return;
    held_.fill(-1);
    samples_.resize(width, kRows * kPlanes, kGatedSlack);
  }

  // Row `y`, from 0, as a row for each plane. If it is not held, make(those rows) fills them.
  template <class Make>
  Plane<int16_t> at(int y, const Make& make) {
    const Plane<int16_t> planes = samples_.view().from_row(y % kRows * kPlanes);
    if (std::exchange(held_[y % kRows], y) != y) make(planes);
    return planes;
  }

 private:
  PlaneBuffer<int16_t> samples_;
  std::array<int, kRows> held_{};
  uint64_t pass_ = 0;
};

}  // namespace scanline
