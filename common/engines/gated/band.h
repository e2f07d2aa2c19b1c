// What a caller gives the gated kernel.
#pragma once

#include <cstdint>

#include "common/base/function_ref.h"
#include "common/engines/gated/model.h"
#include "common/picture/plane.h"

namespace scanline {

inline constexpr int kGatedReach = 16;  // Past the ends of a row, the samples that can count.
inline constexpr int kGatedSlack = 80;  // And those that may be read or written.
inline constexpr int kSignedBandRows = 16;

// One thread's working memory. It grows to fit, and is then reused.
struct GatedScratch {
  AlignedVector<int16_t> sizes;
  PlaneBuffer<int16_t> rows;
  uint64_t pass = 0;  // Those of the last SignedBand.
  int end = 0;
};

// A band of output rows of signed samples. All rows have kGatedSlack samples of margin.
struct SignedBand {
  int width;
  int begin;  // A multiple of kCellRows.
  int end;
  // By source and row, a little outside the picture too. Each source's rows are asked for in
  // order, and the last kGatedRows must stay where they are.
  FunctionRef<const int16_t*(int, int)> source;
  // Takes each row of the result, in order. It may be changed, and lasts only for the call. A
  // model's further outputs lie kCellRows rows apart in GatedScratch::rows.
  FunctionRef<void(int, int16_t*)> output;
  bool prefetch = false;  // Worth it if the sources are whole planes, too large for the cache.
  // A next_serial() that the bands of one picture share, or 0.
  uint64_t pass = 0;

  // A band measures two rows of cells more than it makes, unless it follows the last. So bands may
  // be as short as kSignedBandRows, and keep threads evenly busy. The result is the same.
  bool follows(const GatedScratch& scratch) const {
    return pass != 0 && pass == scratch.pass && begin == scratch.end;
  }
};

}  // namespace scanline
