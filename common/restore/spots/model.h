// The detector's learnt weights. common/training/spots/fit.py is the same model in PyTorch.
#pragma once

#include "common/engines/dense/tile_layer.h"

namespace scanline::spots {

inline constexpr int kFeatures = 42;
inline constexpr int kRunsPerTile = 8;

// For each sample it gives two logits: that it is of something small that the neighbours lack
// there, such as a spot or a ball; and, if so, that this is a spot.
struct Model {
  static constexpr int kFirstUnits = 24;
  static constexpr int kSecondUnits = 12;

  dense::CellLayer<kFeatures, kFirstUnits> first;
  dense::CellLayer<kFirstUnits, kSecondUnits> second;
  dense::CellLayer<kSecondUnits, 2> logits;
};

extern const Model kTapeModel;
extern const Model kFilmModel;

}  // namespace scanline::spots
