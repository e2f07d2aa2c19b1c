// The vectors of the kernels on work planes: at most one run of 16-bit lanes.
#if defined(SCANLINE_MOTION_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_MOTION_LANES_INL_H
#undef SCANLINE_MOTION_LANES_INL_H
#else
#define SCANLINE_MOTION_LANES_INL_H
#endif

#include <hwy/highway.h>

#include "common/motion/work_plane.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::motion::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::CappedTag<int16_t, kRun>;
using Counts = hn::RebindToUnsigned<Words>;
using Longs = hn::RepartitionToWide<Words>;
using Vec = hn::Vec<Words>;
inline constexpr int kLanes = hn::MaxLanes(Words());
inline constexpr int kLongLanes = hn::MaxLanes(Longs());

HWY_INLINE Vec load(const int16_t* from) { return hn::LoadU(Words(), from); }
HWY_INLINE void store(Vec value, int16_t* to) { hn::StoreU(value, Words(), to); }
HWY_INLINE Vec all(int value) { return hn::Set(Words(), static_cast<int16_t>(value)); }
// (a b + 2^14) >> 15
HWY_INLINE Vec times(Vec a, Vec b) { return hn::MulFixedPoint15(a, b); }
HWY_INLINE Vec blend(Vec a, Vec b, Vec share) { return hn::Add(a, times(hn::Sub(b, a), share)); }

template <class D>
HWY_INLINE auto load_codes(D d, const uint8_t* from) {
  return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, D>(), from));
}
template <class D>
HWY_INLINE auto load_codes(D d, const uint16_t* from) {
  return hn::LoadU(d, from);
}

// Calls job(tag, x) on whole vectors, and then on single samples, which stay inside the row.
template <class Job>
HWY_INLINE void along_row(int width, const Job& job) {
  int x = 0;
#pragma GCC unroll 2
  for (; x + kLanes <= width; x += kLanes) job(Counts(), x);
  for (; x < width; ++x) job(hn::CappedTag<uint16_t, 1>(), x);
}

}  // namespace scanline::motion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
