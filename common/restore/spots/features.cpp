#include "common/restore/spots/features.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/spots/features.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::spots::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

HWY_FLATTEN void gather_run(const Comparison& comparison, Run run, int first, dense::Tile* out) {
  const hn::CappedTag<int16_t, kBlockWidth> d;
  using Vec = hn::Vec<decltype(d)>;
  const std::ptrdiff_t stride = comparison.own().stride();
  const uint8_t* own = comparison.own().row(run.y) + run.x;
  const uint8_t* middle = comparison.middle().row(run.y) + run.x;
  const auto all = [&](int value) HWY_ATTR { return hn::Set(d, static_cast<int16_t>(value)); };
  const auto mean_difference = [&](std::ptrdiff_t at) HWY_ATTR {
    int sum = 0;
#pragma GCC unroll 1
    for (int x = 0; x < kBlockWidth; ++x) sum += std::abs(own[at + x] - middle[at + x]);
    return all(sum * kPerCode / kBlockWidth);
  };
  for (int x = 0; x < kBlockWidth; x += hn::MaxLanes(d)) {
    const auto codes = [&](const uint8_t* at) HWY_ATTR {
      return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, decltype(d)>(), at + x));
    };
    dense::Tile* next = out;
    const auto put = [&](Vec value) HWY_ATTR { hn::StoreU(value, d, next++->cells + first + x); };
    const auto put_pair = [&](Vec a, Vec b) HWY_ATTR {
      put(hn::Min(a, b));
      put(hn::Max(a, b));
    };
    const Vec sample = codes(own);
    const Vec sign = hn::IfThenElse(sample < codes(middle), all(-kPerCode), all(kPerCode));
    for (const int k : {0, 2}) {
      put_pair(sign * (sample - codes(comparison.warped(k).row(run.y) + run.x)),
               sign * (sample - codes(comparison.warped(k + 1).row(run.y) + run.x)));
    }
    for (const Place place : kDifferencePlaces) {
      const std::ptrdiff_t at = place.y * stride + place.x;
      put_pair(sign * (codes(own + at) - codes(middle + at)),
               sign * (codes(own - at) - codes(middle - at)));
    }
    for (const Place place : kContrastPlaces) {
      const std::ptrdiff_t at = place.y * stride + place.x;
      put_pair(sign * (sample - codes(own + at)), sign * (sample - codes(own - at)));
    }
    put(sign * (sample - all(kMidGrey)));
    put(sign * all(32));
    static_assert(kPerCode == kBlockWidth * kBlockRows);  // So a block's sum is its mean.
    put(all(comparison.unrest(run)));
    put(all(comparison.calm()));
    for (const Place place : kRunPlaces) {
      const std::ptrdiff_t at = place.y * stride + place.x;
      put_pair(mean_difference(at), mean_difference(-at));
    }
  }
}

}  // namespace scanline::spots::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::spots {

HWY_EXPORT(gather_run);

void gather_features(const Comparison& comparison, std::span<const Run> runs, dense::Tile* out) {
  static_assert(kRunsPerTile * kBlockWidth == dense::kTileCells);
  for (int i = 0; i < std::ssize(runs); ++i) {
    HWY_DYNAMIC_DISPATCH(gather_run)(comparison, runs[i], i * kBlockWidth, out);
  }
}

}  // namespace scanline::spots
#endif
