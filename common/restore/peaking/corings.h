// The coring of every sample from any place in a row, for as long as the longest vector.
#pragma once

#include <algorithm>
#include <array>

#include "common/restore/peaking/peak_rows.h"

namespace scanline {

template <class Lane>
class Corings {
 public:
  Corings(const PeakKernel& kernel, int axis, float most, float unit) {
    for (size_t i = 0; i < values_.size(); ++i) {
      const float codes = kernel.coring + kernel.block_coring[axis][i % kBlockSize];
      values_[i] = static_cast<Lane>(std::min(codes, most) * unit);
    }
  }
  const Lane* from(int place) const { return &values_[place % kBlockSize]; }

 private:
  static constexpr int kLongestVector = 64;  // In bytes.
  std::array<Lane, kBlockSize + kLongestVector / sizeof(Lane)> values_;
};

}  // namespace scanline
