#include "common/restore/cleaning/comparison.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/cleaning/comparison.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::cleaning::HWY_NAMESPACE {
namespace {

using namespace scanline::HWY_NAMESPACE;

constexpr int kLanes = HWY_MIN(kShorts, kRun);
// Unsigned, so that whatever lies beyond the end of a row may wrap round.
using Run = VectorOf<uint16_t, 2 * kLanes>::Type;
using Signed = Like<int16_t, Run>;
using Pairs = Like<uint32_t, Run>;  // A CellSums in each lane.
constexpr int kCodeOctaves = 9;
static_assert(1 << kCodeOctaves == kCell * kCell * kCode);

HWY_INLINE Run size_of(Run difference) { return (Run)magnitude((Signed)difference); }

// All but the first lane of `a`, and then the first of `b`.
template <class V>
HWY_INLINE V one_on(V a, V b) {
  if constexpr (sizeof(V) == 16) {
    return __builtin_shufflevector(a, b, 1, 2, 3, 4, 5, 6, 7, 8);
  } else {
    return __builtin_shufflevector(a, b, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
  }
}

// The sums of neighbouring CellSums, through `a` and then `b`.
template <class V>
HWY_INLINE V add_neighbours(V a, V b) {
  const auto first = (Like<float, V>)a;  // Floats have the quickest shuffle of two vectors.
  const auto second = (Like<float, V>)b;
  if constexpr (sizeof(V) == 16) {
    return add_words_saturated((V)__builtin_shufflevector(first, second, 0, 2, 4, 6),
                               (V)__builtin_shufflevector(first, second, 1, 3, 5, 7));
  } else {
    return add_words_saturated(
        (V)__builtin_shufflevector(first, second, 0, 2, 8, 10, 4, 6, 12, 14),
        (V)__builtin_shufflevector(first, second, 1, 3, 9, 11, 5, 7, 13, 15));
  }
}

// Down each column of a row of cells: the sum of |d|, and d summed over the upper and lower half.
struct Columns {
  HWY_INLINE Columns(const int16_t* a, const int16_t* b, std::ptrdiff_t stride) {
    Run d[kCell];
    SCANLINE_UNROLL
    for (int y = 0; y < kCell; ++y) d[y] = load<Run>(a + y * stride) - load<Run>(b + y * stride);
    fine = size_of(d[0]) + size_of(d[1]) + size_of(d[2]) + size_of(d[3]);
    upper = d[0] + d[1];
    lower = d[2] + d[3];
  }

  // The CellSums of each two columns.
  HWY_INLINE Run halves(const Columns& next) const {
    const Run low = add_words_saturated(size_of(upper + one_on(upper, next.upper)),
                                        size_of(lower + one_on(lower, next.lower)));
    return add_neighbours(zip_first(fine, low), zip_second(fine, low));
  }

  Run fine;
  Run upper;
  Run lower;
};

// A row of a tile: log(fine) into `out`, and log(low) two tiles on.
HWY_INLINE void store_logs(const Run* sums, int zero, int16_t* out) {
  const auto log = [&](Pairs sum) HWY_ATTR {
    using Whole = Like<int32_t, Run>;
    const auto real = __builtin_convertvector((Whole)sum + kCellFloor, Like<float, Run>);
    return ((Whole)real >> kFloatShift) - zero;
  };
  store(in_order(pack(log((Pairs)sums[0] & 0xffff), log((Pairs)sums[1] & 0xffff))), out);
  store(in_order(pack(log((Pairs)sums[0] >> 16), log((Pairs)sums[1] >> 16))), out + 2 * kTileCells);
}

}  // namespace

[[gnu::flatten]] void compare_cells(const int16_t* a, const int16_t* b, std::ptrdiff_t stride,
                                    int width, CellSums* out) {
  Columns first(a, b, stride);
  for (std::ptrdiff_t x = 0; x < width; x += 2 * kLanes) {
    const Columns second(a + x + kLanes, b + x + kLanes, stride);
    const Columns third(a + x + 2 * kLanes, b + x + 2 * kLanes, stride);
    store(in_order(add_neighbours(first.halves(second), second.halves(third))), out + x / kCell);
    first = third;
  }
}

[[gnu::flatten]] void log_cells(const CellSums* corner, std::ptrdiff_t stride, int level,
                                Tile* out) {
  const int zero = (kFloatOne >> kFloatShift) + kCodeOctaves * kOctave + level;
  const auto blend = [](Run a, Run b, Run c)
                         HWY_ATTR { return mean_of_words(mean_of_words(a, c), b); };
  for (int x = 0; x < kTileColumns; x += kLanes) {
    const auto at = [&](int y, int half) { return corner + y * stride + x + half * kLanes / 2; };
    const auto across = [&](int y, int half) HWY_ATTR {
      return blend(load<Run>(at(y, half) - 1), load<Run>(at(y, half)), load<Run>(at(y, half) + 1));
    };
    Run above[2] = {across(-1, 0), across(-1, 1)};
    Run here[2] = {across(0, 0), across(0, 1)};
    for (int y = 0; y < kTileRows; ++y) {
      const Run own[2] = {load<Run>(at(y, 0)), load<Run>(at(y, 1))};
      Run pooled[2];
      for (int half = 0; half < 2; ++half) {
        const Run below = across(y + 1, half);
        pooled[half] = blend(above[half], here[half], below);
        above[half] = here[half];
        here[half] = below;
      }
      store_logs(own, zero, out[0].cells + y * kTileColumns + x);
      store_logs(pooled, zero, out[1].cells + y * kTileColumns + x);
    }
  }
}

}  // namespace scanline::cleaning::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::cleaning {

HWY_EXPORT(compare_cells);
HWY_EXPORT(log_cells);

void Comparison::measure_strip(const int16_t* a, const int16_t* b, std::ptrdiff_t stride, int top) {
  for (int y = 0; y < kStrip; y += kCell) {
    const int cells = (top + y) / kCell;
    HWY_DYNAMIC_DISPATCH(compare_cells)
    (a + y * stride, b + y * stride, stride, width() * kCell, row(cells));
    pad<1, 1>(cells);
  }
}

void Comparison::features(int x, int y, int level, Tile* out) const {
  HWY_DYNAMIC_DISPATCH(log_cells)(row(y / kCell) + x / kCell, stride(), level, out);
}

}  // namespace scanline::cleaning
#endif
