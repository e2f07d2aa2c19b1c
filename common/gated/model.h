// Gated taps: a bank of linear filters, mixed for each small cell of the picture by a gate that
// looks at local differences. With s(i, x, y) the sources, and a term a signed sum of samples:
//
//   m[f]    = mean over the cell of |feature term f|, in 8-bit codes
//   input   = log2(kFeatureFloor + m), then the same of m averaged over 3x3 cells if pooled
//   share   = softmax(layers(input)), with max(0, .) between layers
//   weight  = sum(share[k] bank[k])
//   out     = sum(weight[t] tap term t)
//
// Mixing the weights once for a cell leaves one filter to run for each sample, however large the
// bank. Every filter meets the same linear conditions (such as unit gain at DC), so any mix does.
// Features of 8-bit samples stay in bytes: each sum of two is rounded up to an even number.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace scanline {

inline constexpr float kFeatureFloor = 0.125F;

struct GatedSample {
  int8_t source;
  int8_t row;  // From the output's row and column.
  int8_t column;
};

// The sum of the first `plus` samples less that of the next `minus`. One of 1, 2 or 4 added, or
// of 1 or 2 added and as many taken away.
struct GatedTerm {
  int8_t plus;
  int8_t minus;
  std::array<GatedSample, 4> samples;
};

struct GatedLayer {
  int inputs;
  int outputs;                     // A multiple of 8.
  std::span<const float> weights;  // [input][output], then a row of biases.
};

struct GatedModel {
  int cell_rows;  // 4 by 8; or 4 by 4, for float samples only.
  int cell_columns;
  std::span<const GatedTerm> features;
  int pooled;  // How many features, from the first, the gate also sees pooled.
  std::span<const GatedTerm> taps;
  std::span<const GatedLayer> gate;
  GatedLayer bank;  // From shares to the taps' weights; outputs past the last tap are zero.
};

}  // namespace scanline
