#include "common/flow/innovation.h"

#include <cmath>

#include "common/base/simd.h"
#include "common/flow/flow.h"
#include "common/taps/resampler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/flow/innovation.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// `taps` is [phase][tap][kFlowColumns]. Sums of 14-bit samples under them stay within 16 bits.
void innovate_row(std::span<const InnovationBlock> blocks, std::ptrdiff_t stride,
                  const std::array<int16_t*, 3> out, std::ptrdiff_t out_stride,
                  const int16_t* taps) {
  constexpr int kLanes = HWY_MIN(kShorts, kFlowColumns);
  using Row = VectorOf<int16_t, 2 * kLanes>::Type;
  const auto filter = [&](const int16_t* first, std::ptrdiff_t step, int phase) HWY_ATTR {
    const int16_t* weights = taps + phase * kShiftTaps * kFlowColumns;
    Row sum = {};
    SCANLINE_UNROLL
    for (int i = 0; i < kShiftTaps; ++i)
      sum += rounded_product(load<Row>(first + i * step), load<Row>(weights + i * kFlowColumns));
    return sum;
  };
  for (size_t x = 0; x < blocks.size() * kFlowColumns; x += kLanes) {
    const InnovationBlock block = blocks[x / kFlowColumns];
    const size_t part = x % kFlowColumns;
    // The next row of blocks, if it moves as this one does. Two blocks share a cache line.
    const int half = x / kFlowColumns % 2;
    prefetch_rows<kFlowRows / 2>(block.lines, stride, kFlowRows + half * kFlowRows / 2);
    prefetch_rows<kFlowRows>(block.picture, stride,
                             2 * kFlowRows + kShiftTaps - 2 + half * kFlowRows);
    Row rows[kFlowRows];
    SCANLINE_UNROLL
    for (int y = 0; y < kFlowRows; ++y) {
      const Row gap = filter(block.lines + part + y * stride, 1, block.across) -
                      filter(block.picture + part + 2 * y * stride, stride, block.down);
      rows[y] = larger(smaller(gap, all<Row>(kInnovationLimit)), all<Row>(-kInnovationLimit));
    }
    SCANLINE_UNROLL
    for (int y = 0; y < kFlowRows; ++y) {
      const std::ptrdiff_t at = y * out_stride + x;
      store(rows[y], out[0] + at);
      store(rounded_product(rows[y], all<Row>(block.factors[0])), out[1] + at);
      store(rounded_product(rows[y], all<Row>(block.factors[1])), out[2] + at);
    }
  }
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(innovate_row);

void innovate(std::span<const InnovationBlock> blocks, std::ptrdiff_t stride,
              const std::array<int16_t*, 3>& out, std::ptrdiff_t out_stride) {
  alignas(kCacheLine) static const auto kTaps = [] {
    std::array<int16_t, kMotionSteps * kShiftTaps * kFlowColumns> taps{};
    for (int phase = 0; phase < kMotionSteps; ++phase) {
      const auto weight = [&](int i) { return lanczos(i - 2 - double(phase) / kMotionSteps); };
      double sum = 0;
      for (int i = 0; i < kShiftTaps; ++i) sum += weight(i);
      for (int i = 0; i < kShiftTaps; ++i) {
        std::fill_n(&taps[(phase * kShiftTaps + i) * kFlowColumns], kFlowColumns,
                    static_cast<int16_t>(std::min(std::lround(32768 * weight(i) / sum), 32767L)));
      }
    }
    return taps;
  }();
  HWY_DYNAMIC_DISPATCH(innovate_row)(blocks, stride, out, out_stride, kTaps.data());
}

}  // namespace scanline
#endif
