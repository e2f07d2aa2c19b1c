#include "common/cleaning/merge.h"

#include "common/cleaning/sample_rows.h"

namespace scanline::cleaning {
namespace {

static_assert(kMostNeighbours <= kMostShares);
constexpr int kPooledFine = 1;  // Among a comparison's features.

}  // namespace

size_t Merger::share_index(int x, int y) const {
  return 2 *
         static_cast<size_t>(y / kBand * divide_up(merged_.width(), kTileWidth) + x / kTileWidth);
}

void Merger::merge_tile(const Alignment& aligned, const Tuning& tuning, int x, int y) {
  const size_t count = aligned.count;
  Tile own[kMostNeighbours][Model::kOwnFeatures];
  Tile shared[Model::kSharedFeatures];
  aligned.detail.features(x, y, tuning.log_level, shared);

  Tile& best =
      shared[Comparison::kFeatures];  // The best neighbour's mismatch shows the noise just here.
  std::ranges::fill(best.cells, INT16_MAX);
  for (size_t k = 0; k < count; ++k) {
    aligned.warped[k].mismatch.features(x, y, tuning.log_level, own[k]);

    for (int i = 0; i < kTileCells; ++i) {
      best.cells[i] = std::min(best.cells[i], own[k][kPooledFine].cells[i]);
    }
  }

  Tile partial[Model::kMergeUnits];
  run_layer(kModel.merge_shared.layer(Activation::kPartial), shared, nullptr, partial);
  Tile high[kMostNeighbours];
  Tile low[kMostNeighbours];
  std::array<const int16_t*, kMostNeighbours> others;
  for (size_t k = 0; k < count; ++k) {
    const int16_t* biases = tuning.merge_biases(aligned.warped[k].distance);
    Tile hidden[Model::kMergeUnits];
    Tile weights[2];
    run_layer(kModel.merge_own.layer(Activation::kRectified, biases), own[k], partial, hidden);
    run_layer(kModel.merge_out.layer(Activation::kLinear), hidden, nullptr, weights);
    high[k] = weights[0];
    low[k] = weights[1];
    others[k] = aligned.warped[k].samples.row(y) + x;
  }
  share_out({high, count}, shares_[share_index(x, y)]);
  share_out({low, count}, shares_[share_index(x, y) + 1]);
  weigh_others(aligned.centre->row(y) + x, {others.data(), count}, {high, low},
               TileArea(merged_, x, y), {merged_.row(y) + x, extra_.row(y) + x});
}

void Merger::merge(const Alignment& aligned, const Tuning& tuning, const Workers& workers) {
  merged_.cover(*aligned.centre);
  extra_.cover(merged_);
  const int width = merged_.width();
  grow(shares_, share_index(0, round_up(merged_.height(), kBand)));
  workers.bands(merged_.height(), kBand, [&](int begin, int end, int /*slot*/) {
    for (int x = 0; x < width; x += kTileWidth) merge_tile(aligned, tuning, x, begin);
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
