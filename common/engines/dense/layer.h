// A fully connected layer in floats, for networks that run once for a picture or a region.
// tile_layer.h has the one that runs for every cell.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace scanline::dense {

// common/training/tables.py writes these.
template <size_t kInputs, size_t kOutputs>
struct Layer {
  float biases[kOutputs];
  float weights[kInputs * kOutputs];  // [input][output]
};

// Each sum is made in the order of the inputs, so every processor gives the same bits.
template <class Sum = float, size_t kInputs, size_t kOutputs>
std::array<float, kOutputs> run(const Layer<kInputs, kOutputs>& layer,
                                const std::array<float, kInputs>& in) {
  std::array<Sum, kOutputs> sums;
  std::copy_n(layer.biases, kOutputs, sums.begin());
  const float* weights = layer.weights;
  for (const Sum value : in) {
    for (size_t i = 0; i < kOutputs; ++i) sums[i] += value * weights[i];
    weights += kOutputs;
  }
  std::array<float, kOutputs> out;
  std::ranges::transform(sums, out.begin(), [](Sum sum) { return static_cast<float>(sum); });
  return out;
}

template <size_t kSize>
std::array<float, kSize> rectified(std::array<float, kSize> values) {
  for (float& value : values) value = std::max(value, 0.F);
  return values;
}

}  // namespace scanline::dense
