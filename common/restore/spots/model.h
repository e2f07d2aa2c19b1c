// The detector's learnt weights. common/training/spots/fit.py is the same model in PyTorch.
#pragma once

#include <array>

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

  // From kFeatures tiles to two.
  void run(const dense::Tile* features, dense::Tile* out) const {
    std::array<dense::Tile, kFirstUnits> firsts;
    std::array<dense::Tile, kSecondUnits> seconds;
    run_layer(first.layer(dense::Activation::kRectified), features, nullptr, firsts.data());
    run_layer(second.layer(dense::Activation::kRectified), firsts.data(), nullptr, seconds.data());
    run_layer(logits.layer(dense::Activation::kLinear), seconds.data(), nullptr, out);
  }
};

extern const Model kTapeModel;
extern const Model kFilmModel;

}  // namespace scanline::spots
