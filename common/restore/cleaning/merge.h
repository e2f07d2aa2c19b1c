// Averages a plane with its aligned neighbours, each as far as a gate trusts it in each cell:
//
//   merged = c + sum of high[k] d[k] + L(sum of (low[k] - high[k]) d[k]),  d[k] = neighbour k - c
//
// L is smooth_row(). With a weight for each band, a neighbour of another brightness still lends its
// fine detail, and one that is slightly out of place still lends its coarse.
#pragma once

#include "common/restore/cleaning/tuning.h"

namespace scanline::cleaning {

class Merger {
 public:
  static constexpr int kReach = 2;  // How much of the margins of merged() is filled.

  void merge(const WindowPlane& plane, PerSlot<Aligner>& aligners, const Tuning& tuning,
             const Workers& workers);

  const WorkPlane& merged() const { return merged_; }
  // Two tiles: what share_out() left to the centre in each band, for the tile at (x, y).
  const Tile* centre_shares(int x, int y) const { return &shares_[share_index(x, y)]; }

 private:
  size_t share_index(int x, int y) const;
  void merge_tile(const WindowPlane& plane, const Aligner& aligner, const Tuning& tuning, int x,
                  int y);

  WorkPlane merged_;
  WorkPlane extra_;  // What the low band gets beyond the high band's weights.
  std::vector<Tile> shares_;
  PerSlot<AlignedVector<int16_t>> rows_;
};

}  // namespace scanline::cleaning
