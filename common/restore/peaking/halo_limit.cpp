#include "common/restore/peaking/halo_limit.h"

#include <algorithm>
#include <array>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/peaking/halo_limit.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Bytes are multiplied in pairs, as the halves of 16-bit lanes.
template <class D>
HWY_INLINE hn::Vec<D> share_of(D d, hn::Vec<D> step, uint16_t share) {
  if constexpr (hn::MaxLanes(D()) == 1) {
    return hn::Set(d, static_cast<hn::TFromD<D>>(uint32_t{hn::GetLane(step)} * share >> 16));
  } else if constexpr (sizeof(hn::TFromD<D>) == 2) {
    return hn::MulHigh(step, hn::Set(d, share));
  } else {
    const hn::Repartition<uint16_t, D> words;
    const auto low = hn::Set(words, 0xff);
    const auto pairs = hn::BitCast(words, step);
    const auto by = hn::Set(words, share);
    return hn::BitCast(d, hn::Or(hn::MulHigh(hn::And(pairs, low), by),
                                 hn::AndNot(low, hn::MulHigh(hn::AndNot(low, pairs), by))));
  }
}

template <class D, class T>
void limit_row(D d, const HaloRows<T> rows, uint16_t share, int top, T* peaked, int width) {
  const auto lanes = static_cast<int>(hn::Lanes(d));
  const auto limit = [&](std::ptrdiff_t x) HWY_ATTR {
    const auto at = [&](const T* row) HWY_ATTR { return hn::LoadU(d, row + x); };
    const auto centre = at(rows.centre);
    const auto value = at(peaked);
    const auto ridge = [&](int way) HWY_ATTR {
      const auto a = at(rows.far[way]);
      const auto c = at(rows.far[way + 1]);
      const auto beyond =
          hn::Or(hn::SaturatedSub(centre, hn::Max(a, c)), hn::SaturatedSub(hn::Min(a, c), centre));
      const auto before = at(rows.levels[way]);
      const auto after = at(rows.levels[way + 1]);
      const auto step = hn::Sub(hn::Max(before, after), hn::Min(before, after));
      return hn::SaturatedSub(beyond, hn::ShiftRight<3>(step));
    };
    auto high = centre;
    auto low = centre;
    for (const T* row : rows.near) {
      high = hn::Max(high, at(row));
      low = hn::Min(low, at(row));
    }
    const auto room =
        hn::SaturatedAdd(share_of(d, hn::Sub(high, low), share), hn::Max(ridge(0), ridge(2)));
    auto held = hn::Min(hn::Max(value, hn::SaturatedSub(low, room)), hn::SaturatedAdd(high, room));
    if constexpr (sizeof(T) > 1) held = hn::Min(held, hn::Set(d, static_cast<T>(top)));
    hn::StoreU(held, d, peaked + x);
  };
  // Coring leaves many vectors as they were. A list of the rest costs less than a branch on each.
  constexpr int kListed = 256;
  std::array<int, kListed> changed;
  for (int x = 0; x < width - lanes;) {
    size_t count = 0;
    for (const int end = std::min(width - lanes, x + kListed * lanes); x < end; x += lanes) {
      changed[count] = x;
      count += !hn::AllTrue(d, hn::Eq(hn::LoadU(d, peaked + x), hn::LoadU(d, rows.centre + x)));
    }
    for (size_t i = 0; i < count; ++i) limit(changed[i]);
  }
  limit(width - lanes);  // It may overlap the one before: to limit twice changes nothing.
}

template <class T>
void limit_any(const HaloRows<T>& rows, uint16_t share, int top, T* peaked, int width) {
  const hn::ScalableTag<T> d;
  if (width >= static_cast<int>(hn::Lanes(d))) return limit_row(d, rows, share, top, peaked, width);
  limit_row(hn::CappedTag<T, 1>(), rows, share, top, peaked, width);
}

}  // namespace

HWY_FLATTEN void limit_bytes(const HaloRows<uint8_t>& rows, uint16_t share, int top,
                             uint8_t* peaked, int width) {
  limit_any(rows, share, top, peaked, width);
}

HWY_FLATTEN void limit_words(const HaloRows<uint16_t>& rows, uint16_t share, int top,
                             uint16_t* peaked, int width) {
  limit_any(rows, share, top, peaked, width);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(limit_bytes);
HWY_EXPORT(limit_words);

void limit_halo(const HaloRows<uint8_t>& rows, uint16_t share, int top, uint8_t* peaked,
                int width) {
  HWY_DYNAMIC_DISPATCH(limit_bytes)(rows, share, top, peaked, width);
}

void limit_halo(const HaloRows<uint16_t>& rows, uint16_t share, int top, uint16_t* peaked,
                int width) {
  HWY_DYNAMIC_DISPATCH(limit_words)(rows, share, top, peaked, width);
}

}  // namespace scanline
#endif
