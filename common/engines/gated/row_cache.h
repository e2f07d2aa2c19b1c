// Rows that are made when they are first asked for, as the sources of a gated model are.
#pragma once

#include <array>
#include <climits>

#include "common/engines/gated/band.h"

namespace scanline {

// An entry is a row of each of several planes, all with twice kGatedSlack samples of margin. It
// stays until one that is a multiple of kEntries away is asked for.
template <class T = int16_t, int kEntries = 2 * kGatedRows>
class RowCache {
 public:
  void start(int width, int planes) {
    // Kernels run on into the margins, which must hold nothing but what such a row can.
    if (width != rows_.view().width) rows_ = {};
    planes_ = planes;
    rows_.resize(width, kEntries * planes, 2 * kGatedSlack);
    held_.fill(INT_MIN);
  }

  // make(entry) fills it, if it is not there. `y` is not negative.
  template <class Make>
  Plane<T> at(int y, const Make& make) {
    const int place = y % kEntries;
    const Plane<T> entry = rows_.view().from_row(place * planes_);
    if (held_[place] != y) {
      held_[place] = y;
      make(entry);
    }
    return entry;
  }

 private:
  PlaneBuffer<T> rows_;
  std::array<int, kEntries> held_{};
  int planes_ = 0;
};

}  // namespace scanline
