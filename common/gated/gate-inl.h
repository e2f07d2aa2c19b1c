// The gate: from a row of cells' features to their taps' weights. Compiled once for each target.
#if defined(SCANLINE_GATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_GATE_INL
#undef SCANLINE_GATE_INL
#else
#define SCANLINE_GATE_INL
#endif

#include "common/base/simd.h"

#include <hwy/highway.h>

#include "common/gated/layout.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
using Ints = hn::RebindToSigned<Floats>;
using FloatVec = hn::Vec<Floats>;
constexpr int kFloatLanes = hn::MaxLanes(Floats());
constexpr float kMantissa = 1 << 23;

// A float's bits, read as a number, are its logarithm: exact at powers of two and straight between.
HWY_INLINE FloatVec rough_log2(FloatVec value) {
  const Floats d;
  return hn::MulAdd(hn::ConvertTo(d, hn::BitCast(Ints(), value)), hn::Set(d, 1 / kMantissa),
                    hn::Set(d, -127));
}

// The inverse, in base e, for values up to zero.
HWY_INLINE FloatVec rough_exp(FloatVec value) {
  const Floats d;
  const FloatVec bits = hn::MulAdd(hn::Max(value, hn::Set(d, -40)),
                                   hn::Set(d, 1.442695F * kMantissa), hn::Set(d, 127 * kMantissa));
  return hn::BitCast(d, hn::NearestInt(bits));
}

// Two vectors of cells through kOutputs of a layer's units, from unit `first`.
template <int kOutputs, class Store>
HWY_INLINE void run_units(const GatedLayer& layer, const float* HWY_RESTRICT in, int cell,
                          int first, const Store& store) {
  const Floats d;
  const float* weights = layer.weights.data() + first;
  const float* biases = weights + layer.inputs * layer.outputs;
  FloatVec left[kOutputs];
  FloatVec right[kOutputs];
  HWY_UNROLL(8)
  for (int o = 0; o < kOutputs; ++o) left[o] = right[o] = hn::Set(d, biases[o]);
  for (int i = 0; i < layer.inputs; ++i, weights += layer.outputs) {
    const FloatVec a = hn::Load(d, in + i * kGateBatch + cell);
    const FloatVec b = hn::Load(d, in + i * kGateBatch + cell + kFloatLanes);
    HWY_UNROLL(8)
    for (int o = 0; o < kOutputs; ++o) {
      const FloatVec weight = hn::Set(d, weights[o]);
      left[o] = hn::MulAdd(a, weight, left[o]);
      right[o] = hn::MulAdd(b, weight, right[o]);
    }
  }
  HWY_UNROLL(8)
  for (int o = 0; o < kOutputs; ++o) {
    store(first + o, cell, left[o]);
    store(first + o, cell + kFloatLanes, right[o]);
  }
}

// A batch of cells through a layer's first `outputs` units, or a few more. store(output, cell,
// vector) takes the results.
template <class Store>
HWY_INLINE void run_layer(const GatedLayer& layer, int outputs, const float* HWY_RESTRICT in,
                          const Store& store) {
  constexpr int kOutputs = kFloatLanes == 16 ? 8 : 4;  // Twice this many sums fit the registers.
  for (int cell = 0; cell < kGateBatch; cell += 2 * kFloatLanes) {
    int first = 0;
    for (; first + 2 < outputs; first += kOutputs)
      run_units<kOutputs>(layer, in, cell, first, store);
    if (first < outputs) run_units<2>(layer, in, cell, first, store);
  }
}

HWY_INLINE void softmax(float* HWY_RESTRICT values, int count) {
  const Floats d;
  for (float* column = values; column < values + kGateBatch; column += kFloatLanes) {
    FloatVec most = hn::Load(d, column);
    for (int k = 1; k < count; ++k) most = hn::Max(most, hn::Load(d, column + k * kGateBatch));
    FloatVec sum = hn::Zero(d);
    for (int k = 0; k < count; ++k) {
      const FloatVec share = rough_exp(hn::Sub(hn::Load(d, column + k * kGateBatch), most));
      hn::Store(share, d, column + k * kGateBatch);
      sum = hn::Add(sum, share);
    }
    const FloatVec scale = hn::Div(hn::Set(d, 1), sum);
    for (int k = 0; k < count; ++k) {
      hn::Store(hn::Mul(hn::Load(d, column + k * kGateBatch), scale), d, column + k * kGateBatch);
    }
  }
}

// `means` are three rows of cells, each [feature][cell_pitch], from the batch's first cell. The
// weights come out as [tap][kGateBatch], through encode(vector).
template <class Encode>
HWY_INLINE void run_gate(const GatedModel& model, const std::array<const float*, 3>& means,
                         int cell_pitch, float* HWY_RESTRICT weights, const Encode& encode) {
  const Floats d;
  HWY_ALIGN float buffers[2][kMostGatedUnits * kGateBatch];
  float* in = buffers[0];
  float* out = buffers[1];
  const auto features = static_cast<int>(model.features.size());
  const FloatVec floor = hn::Set(d, kFeatureFloor);
  for (int cell = 0; cell < kGateBatch; cell += kFloatLanes) {
    for (int f = 0; f < features; ++f) {
      const int at = f * cell_pitch + cell;
      const FloatVec own = hn::Load(d, means[1] + at);
      hn::Store(rough_log2(hn::Add(own, floor)), d, in + f * kGateBatch + cell);
      if (f >= model.pooled) continue;
      const int wide = at + features * cell_pitch;  // Already summed across three cells.
      const FloatVec sum =
          hn::Add(hn::Add(hn::Load(d, means[0] + wide), hn::Load(d, means[1] + wide)),
                  hn::Load(d, means[2] + wide));
      hn::Store(rough_log2(hn::MulAdd(sum, hn::Set(d, 1.0F / 9), floor)), d,
                in + (features + f) * kGateBatch + cell);
    }
  }
  for (const GatedLayer& layer : model.gate) {
    const FloatVec least = hn::Set(d, &layer == &model.gate.back() ? -1e30F : 0);
    run_layer(layer, layer.outputs, in, [&](int o, int cell, FloatVec value) HWY_ATTR {
      hn::Store(hn::Max(value, least), d, out + o * kGateBatch + cell);
    });
    std::swap(in, out);
  }
  softmax(in, model.bank.inputs);
  run_layer(model.bank, static_cast<int>(model.taps.size()), in,
            [&](int tap, int cell, FloatVec value)
                HWY_ATTR { hn::Store(encode(value), d, weights + tap * kGateBatch + cell); });
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
