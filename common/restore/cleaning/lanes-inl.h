// The vectors of the noise reducer's kernels: at most one run of 16-bit lanes.
#if defined(SCANLINE_CLEANING_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_CLEANING_LANES_INL_H
#undef SCANLINE_CLEANING_LANES_INL_H
#else
#define SCANLINE_CLEANING_LANES_INL_H
#endif

#include <hwy/highway.h>

#include "common/restore/cleaning/work_plane.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::cleaning::HWY_NAMESPACE {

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

}  // namespace scanline::cleaning::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
