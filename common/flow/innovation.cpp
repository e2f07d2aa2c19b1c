#include "common/flow/innovation.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/flow/innovation.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void innovate_block(Plane<float> out, const ShiftedBlock& lines, const ShiftedBlock& picture) {
  const hn::CappedTag<float, 8> d;
  const auto filter = [&](const ShiftedBlock& block, std::ptrdiff_t at,
                          std::ptrdiff_t step) HWY_ATTR {
    auto sum = hn::Zero(d);
    for (int i = 0; i < kShiftTaps; ++i) {
      sum = hn::MulAdd(hn::LoadU(d, block.first + at + i * step), hn::Set(d, block.taps[i]), sum);
    }
    return sum;
  };
  for (int y = 0; y < out.height; ++y) {
    for (int x = 0; x < out.width; x += hn::MaxLanes(d)) {
      hn::StoreU(hn::Sub(filter(lines, y * lines.stride + x, 1),
                         filter(picture, 2 * y * picture.stride + x, picture.stride)),
                 d, out.row(y) + x);
    }
  }
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(innovate_block);

void innovate(Plane<float> out, const ShiftedBlock& lines, const ShiftedBlock& picture) {
  HWY_DYNAMIC_DISPATCH(innovate_block)(out, lines, picture);
}

}  // namespace scanline
#endif
