#include "common/restore/cleaning/merge.h"

#include "common/restore/cleaning/sample_rows.h"

namespace scanline::cleaning {
namespace {

static_assert(kMaxNeighbours <= kMaxShares);
constexpr int kPooledFine = 1;  // Among a comparison's features.

}  // namespace

size_t Merger::share_index(int x, int y) const {
  return 2 *
         static_cast<size_t>(y / kBand * divide_up(merged_.width(), kTileWidth) + x / kTileWidth);
}

void Merger::merge_tile(const WindowPlane& plane, const Aligner& aligner, const Tuning& tuning,
                        int x, int y) {
  const size_t count = plane.count;
  Tile own[kMaxNeighbours][Model::kOwnFeatures];
  Tile shared[Model::kSharedFeatures];
  plane.detail->features(x, y, tuning.log_level, shared);
  // The best neighbour's mismatch shows the noise just here.
  Tile& best = shared[Comparison::kFeatures];
  std::ranges::fill(best.cells, INT16_MAX);
  for (size_t k = 0; k < count; ++k) {
    aligner.mismatch(k).features(x, y, tuning.log_level, own[k]);
    for (int i = 0; i < kTileCells; ++i) {
      best.cells[i] = std::min(best.cells[i], own[k][kPooledFine].cells[i]);
    }
  }

  Tile partial[Model::kMergeUnits];
  run_layer(kModel.merge_shared.layer(Activation::kPartial), shared, nullptr, partial);
  Tile high[kMaxNeighbours];
  Tile low[kMaxNeighbours];
  for (size_t k = 0; k < count; ++k) {
    const int16_t* biases = tuning.merge_biases(plane.distances[k]);
    Tile hidden[Model::kMergeUnits];
    Tile weights[2];
    run_layer(kModel.merge_own.layer(Activation::kRectified, biases), own[k], partial, hidden);
    run_layer(kModel.merge_out.layer(Activation::kLinear), hidden, nullptr, weights);
    high[k] = weights[0];
    low[k] = weights[1];
  }
  share_out({high, count}, shares_[share_index(x, y)]);
  share_out({low, count}, shares_[share_index(x, y) + 1]);
  const TileArea area(merged_, x, y);
  std::array<const int16_t*, kMaxNeighbours> others;
  for (int top = y; top < y + area.height; top += kStrip) {
    for (size_t k = 0; k < count; ++k) others[k] = aligner.strip(k, top) + x;
    weigh_others(plane.centre->row(top) + x, {others.data(), count}, {high, low}, area, top - y,
                 {merged_.row(top) + x, extra_.row(top) + x});
  }
}

void Merger::merge(const WindowPlane& plane, PerSlot<Aligner>& aligners, const Tuning& tuning,
                   const Workers& workers) {
  merged_.cover(*plane.centre);
  extra_.cover(merged_);
  const int width = merged_.width();
  grow(shares_, share_index(0, round_up(merged_.height(), kBand)));
  workers.bands(merged_.height(), kBand, [&](int begin, int end, int slot) {
    // The gate looks a cell beyond the band.
    aligners[slot].align(plane, std::max(begin - kStrip, 0),
                         std::min(end + kStrip, merged_.height()));
    for (int x = 0; x < width; x += kTileWidth) merge_tile(plane, aligners[slot], tuning, x, begin);
    for (int y = begin; y < end; ++y) extra_.pad<1, 1>(y);
  });
  rows_.fit(workers);
  workers.bands(merged_.height(), kBand, [&](int begin, int end, int slot) {
    grow(rows_[slot], width);
    for (int y = begin; y < end; ++y) {
      smooth_row(extra_.row(y), extra_.stride(), rows_[slot].data(), width);
      add_rows(merged_.row(y), rows_[slot].data(), merged_.row(y), width);
      merged_.pad<kReach, kReach>(y);
    }
  });
}

}  // namespace scanline::cleaning
