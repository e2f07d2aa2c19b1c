#include "common/motion/flow/residual.h"

#include <cmath>

#include "common/base/simd.h"
#include "common/engines/taps/resampler.h"
#include "common/motion/flow/flow.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/motion/flow/residual.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// `taps` is [phase][tap][kFlowColumns]. Sums of 14-bit samples under them stay within 16 bits.
void residual_row(std::span<const ResidualBlock> blocks, std::ptrdiff_t stride,
                  const std::array<int16_t*, 3> out, std::ptrdiff_t out_stride,
                  const int16_t* taps) {
  constexpr int kLanes = HWY_MIN(kShorts, kFlowColumns);
  constexpr size_t kBlocksAhead = 6;
  using Row = VectorOf<int16_t, 2 * kLanes>::Type;
  const auto weight = [&](int phase, int tap) HWY_ATTR {
    return load<Row>(taps + (std::ptrdiff_t{phase} * kShiftTaps + tap) * kFlowColumns);
  };
  const size_t count = blocks.size();
  for (size_t x = 0; x < count * kFlowColumns; x += kLanes) {
    const ResidualBlock& block = blocks[x / kFlowColumns];
    const size_t part = x % kFlowColumns;
    // Each block's lines lie in a place of their own, which the processor cannot foresee.
    prefetch_rows<kFlowRows>(blocks[std::min(x / kFlowColumns + kBlocksAhead, count - 1)].lines,
                             stride, 0);
    Row rows[kFlowRows] = {};
    Row weights[kShiftTaps];
    SCANLINE_UNROLL
    for (int i = 0; i < kShiftTaps; ++i) in_register(weights[i] = weight(block.across, i));
    const int16_t* line = block.lines + part;
    SCANLINE_UNROLL
    for (int y = 0; y < kFlowRows; ++y, line = stepped(line, stride)) {
      SCANLINE_UNROLL
      for (int i = 0; i < kShiftTaps; ++i)
        rows[y] += rounded_product(load<Row>(line + i), weights[i]);
      in_register(rows[y]);
    }
    SCANLINE_UNROLL
    for (int i = 0; i < kShiftTaps; ++i) in_register(weights[i] = weight(block.down, i));
    line = block.picture + part;
    SCANLINE_UNROLL
    for (int r = 0; r < 2 * (kFlowRows - 1) + kShiftTaps; ++r, line = stepped(line, stride)) {
      const Row samples = load<Row>(line);
      SCANLINE_UNROLL
      for (int y = 0; y < kFlowRows; ++y) {
        if (r < 2 * y || r >= 2 * y + kShiftTaps) continue;
        in_register(rows[y] -= rounded_product(samples, weights[r - 2 * y]));
      }
    }
    const Row factors[2] = {all<Row>(block.factors[0]), all<Row>(block.factors[1])};
    SCANLINE_UNROLL
    for (int y = 0; y < kFlowRows; ++y) {
      const std::ptrdiff_t at = y * out_stride + x;
      const Row gap = larger(smaller(rows[y], all<Row>(kResidualLimit)), all<Row>(-kResidualLimit));
      store(gap, out[0] + at);
      store(rounded_product(gap, factors[0]), out[1] + at);
      store(rounded_product(gap, factors[1]), out[2] + at);
    }
  }
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(residual_row);

void find_residuals(std::span<const ResidualBlock> blocks, std::ptrdiff_t stride,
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
  HWY_DYNAMIC_DISPATCH(residual_row)(blocks, stride, out, out_stride, kTaps.data());
}

}  // namespace scanline
#endif
