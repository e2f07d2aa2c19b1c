#include "common/restore/cleaning/gate_tiles.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/cleaning/gate_tiles.cpp"
#include <hwy/foreach_target.h>

#include "common/motion/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::cleaning::HWY_NAMESPACE {
namespace {

using namespace motion::HWY_NAMESPACE;
using Floats = hn::Rebind<float, Longs>;

HWY_INLINE hn::Vec<Floats> power(const int16_t* logs) {
  const auto log = hn::PromoteTo(Longs(), hn::LoadU(hn::Rebind<int16_t, Longs>(), logs));
  return hn::BitCast(Floats(),
                     hn::Add(hn::ShiftLeft<kFloatShift>(log), hn::Set(Longs(), kFloatOne)));
}

}  // namespace

void share_out(std::span<Tile> weights, Tile& centre) {
  const hn::Rebind<int16_t, Longs> narrow;
  for (int i = 0; i < kTileCells; i += kLongLanes) {
    auto whole = hn::Set(Floats(), 1);
    hn::Vec<Floats> powers[kMaxShares];
    for (size_t k = 0; k < weights.size(); ++k)
      whole = hn::Add(whole, powers[k] = power(weights[k].cells + i));
    const auto each = hn::Div(hn::Set(Floats(), 32768), whole);
    const auto put = [&](hn::Vec<Floats> weight, Tile& tile) HWY_ATTR {
      const auto share = hn::ConvertTo(Longs(), hn::Mul(weight, each));
      hn::StoreU(hn::DemoteTo(narrow, share), narrow, tile.cells + i);
    };
    for (size_t k = 0; k < weights.size(); ++k) put(powers[k], weights[k]);
    put(hn::Set(Floats(), 2.0F * kUnit / 32768), centre);
  }
}

}  // namespace scanline::cleaning::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::cleaning {

HWY_EXPORT(share_out);

void share_out(std::span<Tile> weights, Tile& centre) {
  HWY_DYNAMIC_DISPATCH(share_out)(weights, centre);
}

}  // namespace scanline::cleaning
#endif
