// The kernels of the gates, on tiles of cells. Every processor gives the same bytes.
#pragma once

#include <span>

#include "common/restore/cleaning/cells.h"

namespace scanline::cleaning {

inline constexpr int kUnit = 4096;         // 1 in a gate's inputs and outputs, which run to 8.
inline constexpr int kOctave = kUnit / 2;  // A doubling, in a logarithm that goes in or comes out.
inline constexpr int kWeightUnit = 16384;  // 1 in its weights, which run to 2.

// A float's bits are its logarithm, straight between powers of two, with 23 bits below the point.
inline constexpr int kFloatShift = 12;
inline constexpr int kFloatOne = 127 << 23;
static_assert(kOctave << kFloatShift == 1 << 23);

// What a layer does with its sums, which it keeps at half size so that they may run to 16.
enum class Activation {
  kPartial,    // Nothing: another layer starts from them.
  kLinear,     // Doubles them.
  kRectified,  // Doubles them, and makes the negative ones 0.
};

struct Layer {
  int inputs;
  int outputs;
  const int16_t* weights;  // [output][input]
  const int16_t* biases;   // At half size.
  Activation activation;
};

// out[j] = biases[j] + partial[j] + the sum of weights[j][i] in[i], saturating at each step.
// `partial` may be null.
void run_layer(const Layer& layer, const Tile* in, const Tile* partial, Tile* out);

inline constexpr int kMaxShares = 6;

// Turns logarithms of weights into shares, in 1/32768, of a whole in which the centre
// weighs 1. `centre` gets twice its own share, as an input for a gate.
void share_out(std::span<Tile> weights, Tile& centre);

}  // namespace scanline::cleaning
