#include "common/engines/dense/tile_layer.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/engines/dense/tile_layer.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::dense::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void run_layer(const TileLayer& layer, const Tile* in, const Tile* partial, Tile* out) {
  constexpr hn::CappedTag<int16_t, 16> kTag;
  using Vec = hn::Vec<decltype(kTag)>;
  constexpr int kLanes = hn::MaxLanes(kTag);
  constexpr int kVectors = 8;
  const int inputs = layer.inputs;
  const Vec floor = hn::Set(kTag, layer.activation == Activation::kRectified ? 0 : INT16_MIN);
  for (int j = 0; j < layer.outputs; ++j) {
    const int16_t* weights = layer.weights + j * inputs;
    for (int first = 0; first < kTileCells; first += kVectors * kLanes) {
      Vec sums[kVectors];
      for (Vec& sum : sums) sum = hn::Set(kTag, layer.biases[j]);
      for (int v = 0; v < kVectors && partial != nullptr; ++v) {
        sums[v] = hn::SaturatedAdd(sums[v], hn::LoadU(kTag, partial[j].cells + first + v * kLanes));
      }
#pragma GCC unroll 2
      for (int i = 0; i < inputs; ++i) {
        const Vec weight = hn::Set(kTag, weights[i]);
        for (int v = 0; v < kVectors; ++v) {
          sums[v] = hn::SaturatedAdd(
              sums[v],
              hn::MulFixedPoint15(weight, hn::LoadU(kTag, in[i].cells + first + v * kLanes)));
        }
      }
      if (layer.activation != Activation::kPartial) {
        for (Vec& sum : sums) sum = hn::Max(hn::SaturatedAdd(sum, sum), floor);
      }
      for (int v = 0; v < kVectors; ++v)
        hn::StoreU(sums[v], kTag, out[j].cells + first + v * kLanes);
    }
  }
}

}  // namespace scanline::dense::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::dense {

HWY_EXPORT(run_layer);

void run_layer(const TileLayer& layer, const Tile* in, const Tile* partial, Tile* out) {
  HWY_DYNAMIC_DISPATCH(run_layer)(layer, in, partial, out);
}

}  // namespace scanline::dense
#endif
