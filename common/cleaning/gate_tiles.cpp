#include "common/cleaning/gate_tiles.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/cleaning/gate_tiles.cpp"
#include <hwy/foreach_target.h>

#include "common/cleaning/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::cleaning::HWY_NAMESPACE {
namespace {

using Floats = hn::Rebind<float, Longs>;

// A float's bits are its logarithm, straight between powers of two, with 23 bits below the point.
constexpr int kFloatShift = 12;
constexpr int kFloatOne = 127 << 23;
static_assert(kOctave << kFloatShift == 1 << 23);
constexpr int kCodeOctaves = 9;
static_assert(1 << kCodeOctaves == kCell * kCell * kCode);

HWY_INLINE void logarithms(const uint16_t* sums, int level, int16_t* out) {
  const hn::Rebind<int16_t, Longs> narrow;
  const auto zero = hn::Set(Longs(), (kFloatOne >> kFloatShift) + kCodeOctaves * kOctave + level);
  for (int i = 0; i < kTileColumns; i += kLongLanes) {
    const auto sum = hn::PromoteTo(Longs(), hn::LoadU(hn::Rebind<uint16_t, Longs>(), sums + i));
    const auto real = hn::ConvertTo(Floats(), hn::Add(sum, hn::Set(Longs(), kCellFloor)));
    const auto log = hn::Sub(hn::ShiftRight<kFloatShift>(hn::BitCast(Longs(), real)), zero);
    hn::StoreU(hn::DemoteTo(narrow, log), narrow, out + i);
  }
}

HWY_INLINE hn::Vec<Floats> power(const int16_t* logs) {
  const auto log = hn::PromoteTo(Longs(), hn::LoadU(hn::Rebind<int16_t, Longs>(), logs));
  return hn::BitCast(Floats(),
                     hn::Add(hn::ShiftLeft<kFloatShift>(log), hn::Set(Longs(), kFloatOne)));
}

}  // namespace

void log_cells(const uint16_t* corner, std::ptrdiff_t stride, int level, Tile* out) {
  const auto blend = [](auto a, auto b, auto c)
                         HWY_ATTR { return hn::AverageRound(hn::AverageRound(a, c), b); };
  HWY_ALIGN uint16_t pooled[kTileCells];
  for (int x = 0; x < kTileColumns; x += kLanes) {
    const auto across = [&](int y) HWY_ATTR {
      const uint16_t* at = corner + y * stride + x;
      return blend(hn::LoadU(Counts(), at - 1), hn::LoadU(Counts(), at),
                   hn::LoadU(Counts(), at + 1));
    };
    auto above = across(-1);
    auto here = across(0);
    for (int y = 0; y < kTileRows; ++y) {
      const auto below = across(y + 1);
      hn::Store(blend(above, here, below), Counts(), pooled + y * kTileColumns + x);
      above = here;
      here = below;
    }
  }
  for (int y = 0; y < kTileRows; ++y) {
    logarithms(corner + y * stride, level, out[0].cells + y * kTileColumns);
    logarithms(pooled + y * kTileColumns, level, out[1].cells + y * kTileColumns);
  }
}

void run_layer(const Layer& layer, const Tile* in, const Tile* partial, Tile* out) {
  constexpr int kVectors = 8;
  const int inputs = layer.inputs;
  const Vec floor = all(layer.activation == Activation::kRectified ? 0 : INT16_MIN);
  for (int j = 0; j < layer.outputs; ++j) {
    const int16_t* weights = layer.weights + j * inputs;
    for (int first = 0; first < kTileCells; first += kVectors * kLanes) {
      Vec sums[kVectors];
      for (Vec& sum : sums) sum = all(layer.biases[j]);
      for (int v = 0; v < kVectors && partial != nullptr; ++v) {
        sums[v] = hn::SaturatedAdd(sums[v], load(partial[j].cells + first + v * kLanes));
      }
#pragma GCC unroll 2
      for (int i = 0; i < inputs; ++i) {
        const Vec weight = all(weights[i]);
        for (int v = 0; v < kVectors; ++v) {
          sums[v] =
              hn::SaturatedAdd(sums[v], times(weight, load(in[i].cells + first + v * kLanes)));
        }
      }
      if (layer.activation != Activation::kPartial) {
        for (Vec& sum : sums) sum = hn::Max(hn::SaturatedAdd(sum, sum), floor);
      }
      for (int v = 0; v < kVectors; ++v) store(sums[v], out[j].cells + first + v * kLanes);
    }
  }
}

// No product is added to anything, so fused multiplication cannot change a bit.
void share_out(std::span<Tile> weights, Tile& centre) {
  const hn::Rebind<int16_t, Longs> narrow;
  for (int i = 0; i < kTileCells; i += kLongLanes) {
    auto whole = hn::Set(Floats(), 1);
    hn::Vec<Floats> powers[kMostShares];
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

HWY_EXPORT(log_cells);
HWY_EXPORT(run_layer);
HWY_EXPORT(share_out);

void log_cells(const uint16_t* corner, std::ptrdiff_t stride, int level, Tile* out) {
  HWY_DYNAMIC_DISPATCH(log_cells)(corner, stride, level, out);
}

void run_layer(const Layer& layer, const Tile* in, const Tile* partial, Tile* out) {
  HWY_DYNAMIC_DISPATCH(run_layer)(layer, in, partial, out);
}

void share_out(std::span<Tile> weights, Tile& centre) {
  HWY_DYNAMIC_DISPATCH(share_out)(weights, centre);
}

}  // namespace scanline::cleaning
#endif
