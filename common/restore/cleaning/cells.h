// The cells and tiles that the noise reducer's gates work on.
#pragma once

#include "common/engines/dense/tile_layer.h"
#include "common/motion/work_rows.h"

namespace scanline::cleaning {

using dense::Activation;
using dense::kTileCells;
using dense::kUnit;
using dense::Tile;
using motion::kCode;
using motion::kRun;
using motion::kStrip;
using motion::kWhite;
using motion::RowFormat;
using motion::smooth_row;
using motion::WorkPlane;

inline constexpr int kCell = 4;  // The gates decide once for each square of this size.

// Gates run on tiles of cells. A band, the work of one thread, is a row of tiles.
inline constexpr int kTileColumns = kRun;
inline constexpr int kTileRows = 8;
static_assert(kTileCells == kTileColumns * kTileRows);
inline constexpr int kTileWidth = kTileColumns * kCell;
inline constexpr int kBand = kTileRows * kCell;

}  // namespace scanline::cleaning
