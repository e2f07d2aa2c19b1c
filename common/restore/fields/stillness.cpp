#include "common/restore/fields/stillness.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/fields/stillness.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class D, class T>
HWY_INLINE hn::Vec<D> change_at(D d, const RowsAround<T>& rows, int x) {
  const auto change = [&](const T* first, const T* second) HWY_ATTR {
    const auto a = hn::LoadU(d, first + x);
    const auto b = hn::LoadU(d, second + x);
    return hn::Or(hn::SaturatedSub(a, b), hn::SaturatedSub(b, a));
  };
  auto most = change(rows.previous, rows.next);
  for (const auto* line : {&rows.above, &rows.below}) {
    most = hn::Max(most, hn::Max(change((*line)[1], (*line)[0]), change((*line)[1], (*line)[2])));
  }
  return most;
}

// Calls step(tag, x) along a row. The last vector overlaps, so a step must bear being done twice.
template <class T, class Step>
HWY_INLINE void along_row(int width, const Step& step) {
  const hn::ScalableTag<T> d;
  const auto lanes = static_cast<int>(hn::Lanes(d));
  if (width < lanes) {
    for (int x = 0; x < width; ++x) step(hn::CappedTag<T, 1>(), x);
    return;
  }
  for (int x = 0; x < width; x += lanes) step(d, HWY_MIN(x, width - lanes));
}

template <class T>
void keep_still(T* out, const RowsAround<T> rows, int width, int tolerance) {
  along_row<T>(width, [&](auto d, int x) HWY_ATTR {
    const auto beyond =
        hn::SaturatedSub(change_at(d, rows, x), hn::Set(d, static_cast<T>(tolerance)));
    const auto still = hn::Eq(beyond, hn::Zero(d));
    hn::StoreU(hn::IfThenElse(still, hn::LoadU(d, rows.next + x), hn::LoadU(d, out + x)), d,
               out + x);
  });
}

template <class T>
void limit(T* out, const T* estimate, const RowsAround<T> rows, int width) {
  along_row<T>(width, [&](auto d, int x) HWY_ATTR {
    const auto change = change_at(d, rows, x);
    const auto centre = hn::LoadU(d, estimate + x);
    hn::StoreU(hn::Clamp(hn::LoadU(d, out + x), hn::SaturatedSub(centre, change),
                         hn::SaturatedAdd(centre, change)),
               d, out + x);
  });
}

// Highway dispatches on plain names.
constexpr auto& keep_still_bytes = keep_still<uint8_t>;
constexpr auto& keep_still_words = keep_still<uint16_t>;
constexpr auto& limit_bytes = limit<uint8_t>;
constexpr auto& limit_words = limit<uint16_t>;

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(keep_still_bytes);
HWY_EXPORT(keep_still_words);
HWY_EXPORT(limit_bytes);
HWY_EXPORT(limit_words);

void keep_still_samples(uint8_t* out, const RowsAround<uint8_t>& rows, int width, int tolerance) {
  HWY_DYNAMIC_DISPATCH(keep_still_bytes)(out, rows, width, tolerance);
}

void keep_still_samples(uint16_t* out, const RowsAround<uint16_t>& rows, int width, int tolerance) {
  HWY_DYNAMIC_DISPATCH(keep_still_words)(out, rows, width, tolerance);
}

void limit_to_change(uint8_t* out, const uint8_t* estimate, const RowsAround<uint8_t>& rows,
                     int width) {
  HWY_DYNAMIC_DISPATCH(limit_bytes)(out, estimate, rows, width);
}

void limit_to_change(uint16_t* out, const uint16_t* estimate, const RowsAround<uint16_t>& rows,
                     int width) {
  HWY_DYNAMIC_DISPATCH(limit_words)(out, estimate, rows, width);
}

}  // namespace scanline
#endif
