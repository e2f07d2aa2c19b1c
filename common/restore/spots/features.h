// What the detector sees of each sample of a run.
#pragma once

#include "common/restore/spots/comparison.h"
#include "common/restore/spots/model.h"

namespace scanline::spots {

inline constexpr int kPerCode = dense::kUnit / 32;

struct Place {
  int x;
  int y;
};

// With d = own - middle, most are differences times the sign of d, so that a dark spot looks like a
// light one. Opposite ones are given as their lesser and their greater.
//   0 to 3     own - neighbour, for the near two and the far two
//   4 to 19    d at each of kDifferencePlaces
//   20 to 29   own - own at each of kContrastPlaces
//   30, 31     own - mid-grey, and 32 codes
//   32, 33     the mean |d| round the run, and in the whole view
//   34 to 41   the mean |d| of the runs at each of kRunPlaces
inline constexpr std::array<Place, 8> kDifferencePlaces = {
    {{0, 1}, {0, 2}, {0, 3}, {1, 0}, {3, 0}, {7, 0}, {2, 2}, {2, -2}}};
inline constexpr std::array<Place, 5> kContrastPlaces = {{{0, 1}, {0, 2}, {0, 4}, {2, 0}, {6, 0}}};
inline constexpr std::array<Place, 4> kRunPlaces = {{{0, 0}, {kBlockWidth, 0}, {0, 1}, {0, 4}}};
inline constexpr int kMidGrey = 126;

// Fills kFeatures tiles from up to kRunsPerTile runs.
void gather_features(const Comparison& comparison, std::span<const Run> runs, dense::Tile* out);

}  // namespace scanline::spots
