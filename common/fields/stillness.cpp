#include "common/fields/stillness.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/fields/stillness.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class D, class T>
HWY_INLINE void keep_still_at(D d, T* out, const RowsAround<T>& rows, int x, int tolerance) {
  const auto change = [&](const T* first, const T* second) HWY_ATTR {
    const auto a = hn::LoadU(d, first + x);
    const auto b = hn::LoadU(d, second + x);
    return hn::Or(hn::SaturatedSub(a, b), hn::SaturatedSub(b, a));
  };
  auto most = change(rows.previous, rows.next);
  for (const auto* line : {&rows.above, &rows.below}) {
    most = hn::Max(most, hn::Max(change((*line)[1], (*line)[0]), change((*line)[1], (*line)[2])));
  }
  const auto still =
      hn::Eq(hn::SaturatedSub(most, hn::Set(d, static_cast<T>(tolerance))), hn::Zero(d));
  hn::StoreU(hn::IfThenElse(still, hn::LoadU(d, rows.next + x), hn::LoadU(d, out + x)), d, out + x);
}

template <class T>
void keep_still(T* out, const RowsAround<T> rows, int width, int tolerance) {
  const hn::ScalableTag<T> d;
  const auto lanes = static_cast<int>(hn::Lanes(d));
  if (width < lanes) {
    for (int x = 0; x < width; ++x) keep_still_at(hn::CappedTag<T, 1>(), out, rows, x, tolerance);
    return;
  }
  // Doing a sample twice changes nothing, so the last vector may overlap.
  for (int x = 0; x < width; x += lanes) {
    keep_still_at(d, out, rows, HWY_MIN(x, width - lanes), tolerance);
  }
}

void keep_still_bytes(uint8_t* out, const RowsAround<uint8_t>& rows, int width, int tolerance) {
  keep_still(out, rows, width, tolerance);
}

void keep_still_words(uint16_t* out, const RowsAround<uint16_t>& rows, int width, int tolerance) {
  keep_still(out, rows, width, tolerance);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(keep_still_bytes);
HWY_EXPORT(keep_still_words);

void keep_still_samples(uint8_t* out, const RowsAround<uint8_t>& rows, int width, int tolerance) {
  HWY_DYNAMIC_DISPATCH(keep_still_bytes)(out, rows, width, tolerance);
}

void keep_still_samples(uint16_t* out, const RowsAround<uint16_t>& rows, int width, int tolerance) {
  HWY_DYNAMIC_DISPATCH(keep_still_words)(out, rows, width, tolerance);
}

}  // namespace scanline
#endif
