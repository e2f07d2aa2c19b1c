// A fully connected layer in 16-bit integers, run on a tile of cells at once. Every processor gives
// the same bytes.
#pragma once

#include <cstdint>

#include "common/base/aligned.h"

namespace scanline::dense {

inline constexpr int kTileCells = 128;
inline constexpr int kUnit = 4096;         // 1 in the inputs and outputs, which run to 8.
inline constexpr int kWeightUnit = 16384;  // 1 in the weights, which run to 2.

// One value for each cell of a tile.
struct alignas(kCacheLine) Tile {
  int16_t cells[kTileCells];
};

// What a layer does with its sums, which it keeps at half size so that they may run to 16.
enum class Activation {
  kPartial,    // Nothing: another layer starts from them.
  kLinear,     // Doubles them.
  kRectified,  // Doubles them, and makes the negative ones 0.
};

struct TileLayer {
  int inputs;
  int outputs;
  const int16_t* weights;  // [output][input]
  const int16_t* biases;   // At half size.
  Activation activation;
};

// out[j] = biases[j] + partial[j] + the sum of weights[j][i] in[i], saturating at each step.
// `partial` may be null.
void run_layer(const TileLayer& layer, const Tile* in, const Tile* partial, Tile* out);

// Its tables, as common/training/tables.py writes them.
template <int kInputs, int kOutputs>
struct CellLayer {
  int16_t weights[kOutputs * kInputs];
  int16_t biases[kOutputs];

  TileLayer layer(Activation activation, const int16_t* other_biases = nullptr) const {
    return {kInputs, kOutputs, weights, other_biases != nullptr ? other_biases : biases,
            activation};
  }
};

}  // namespace scanline::dense
