#include "common/measure/code_rows.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/measure/code_rows.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void halve_rows(const uint8_t* upper, const uint8_t* lower, uint8_t* __restrict out, int width) {
  for (int x = 0; x < width; ++x) {
    const auto sum = static_cast<uint16_t>(upper[2 * x] + upper[2 * x + 1] + lower[2 * x] +
                                           lower[2 * x + 1] + 2);
    out[x] = static_cast<uint8_t>(sum >> 2);
  }
}

void warp_blocks(const CodePlane& from, int left, int top, const motion::Shift* shifts, int count,
                 uint8_t* out, std::ptrdiff_t stride) {
  using motion::kPhaseBits;
  using motion::kPhases;
  const hn::CappedTag<uint16_t, kBlockWidth> d;
  const hn::RebindToSigned<decltype(d)> signed_d;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  const auto all = [&](int value) HWY_ATTR { return hn::Set(d, static_cast<uint16_t>(value)); };
  const std::ptrdiff_t step = from.stride();
  const uint8_t* origin = from.row(0);
  const int last_x = from.width();
  const int last_y = from.height();
  for (int block = 0; block < count; ++block, left += kBlockWidth, out += kBlockWidth) {
    const motion::Shift shift = shifts[block];
    const uint8_t* corner =
        origin + std::clamp(top + (shift.y >> kPhaseBits), -kBlockRows - 1, last_y) * step +
        std::clamp(left + (shift.x >> kPhaseBits), -kBlockWidth - 1, last_x);
    const auto right = all(shift.x & (kPhases - 1));
    const auto below = all(shift.y & (kPhases - 1));
    const auto near = all(kPhases) - right;
    const auto above = all(kPhases) - below;
    for (size_t x = 0; x < kBlockWidth; x += hn::Lanes(d)) {
      const auto across = [&](const uint8_t* at) HWY_ATTR {
        return hn::PromoteTo(d, hn::LoadU(bytes, at)) * near +
               hn::PromoteTo(d, hn::LoadU(bytes, at + 1)) * right;
      };
      auto upper = across(corner + x);
      for (int y = 0; y < kBlockRows; ++y) {
        const auto lower = across(corner + (y + 1) * step + x);
        const auto sum = hn::ShiftRight<2 * kPhaseBits>(upper * above + lower * below + all(128));
        hn::StoreU(hn::DemoteTo(bytes, hn::BitCast(signed_d, sum)), bytes, out + y * stride + x);
        upper = lower;
      }
    }
  }
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(halve_rows);
HWY_EXPORT(warp_blocks);

void halve_rows(const uint8_t* upper, const uint8_t* lower, uint8_t* out, int out_width) {
  HWY_DYNAMIC_DISPATCH(halve_rows)(upper, lower, out, out_width);
}

void warp_blocks(const CodePlane& from, int left, int top, const motion::Shift* shifts, int count,
                 uint8_t* out, std::ptrdiff_t stride) {
  HWY_DYNAMIC_DISPATCH(warp_blocks)(from, left, top, shifts, count, out, stride);
}

}  // namespace scanline
#endif
