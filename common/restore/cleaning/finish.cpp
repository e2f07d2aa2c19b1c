#include "common/restore/cleaning/finish.h"

#include "common/restore/cleaning/sample_rows.h"

namespace scanline::cleaning {
namespace {

// The merged plane, that smoothed, and the plane as it came in.
enum Source { kMerged, kSmooth, kOriginal };

struct Place {
  Source source;
  int x;
  int y;
};

// Both lists are those of common/training/cleaning/network.py.
constexpr Place kCompared[Model::kFinishComparisons][2] = {
    {{kMerged, 1, 0}, {kMerged, 0, 0}},   {{kMerged, 0, 1}, {kMerged, 0, 0}},
    {{kMerged, 1, 1}, {kMerged, 0, 0}},   {{kMerged, 0, 1}, {kMerged, 1, 0}},
    {{kOriginal, 0, 0}, {kMerged, 0, 0}}, {{kSmooth, 0, 0}, {kMerged, 0, 0}},
    {{kSmooth, 2, 0}, {kSmooth, -2, 0}},  {{kSmooth, 0, 2}, {kSmooth, 0, -2}}};

// Each with its mirror image.
constexpr Place kTapped[Model::kTaps] = {
    {kMerged, 1, 0}, {kMerged, 0, 1}, {kMerged, 1, 1},   {kMerged, 1, -1},  {kMerged, 2, 0},
    {kMerged, 0, 2}, {kMerged, 2, 1}, {kMerged, 2, -1},  {kMerged, 1, 2},   {kMerged, 1, -2},
    {kSmooth, 3, 0}, {kSmooth, 0, 3}, {kSmooth, 3, 3},   {kSmooth, 3, -3},  {kSmooth, 6, 0},
    {kSmooth, 0, 6}, {kSmooth, 9, 0}, {kOriginal, 0, 0}, {kOriginal, 1, 0}, {kOriginal, 0, 1}};
constexpr int kLongestTap = 9;

const int16_t* sample(const std::array<const WorkPlane*, 3>& sources, Place place, int x, int y) {
  return sources[place.source]->row(y + place.y) + x + place.x;
}

}  // namespace

void Finisher::finish_tile(const Sources& sources, const Merger& merger, const Tuning& tuning,
                           int x, int y, int16_t* out) {
  Tile features[Model::kFinishFeatures];
  Tile* next = features;
  for (const Comparison& comparison : comparisons_) {
    comparison.features(x, y, tuning.log_level, next);
    next += Comparison::kFeatures;
  }
  std::copy_n(merger.centre_shares(x, y), 2, next);

  Tile hidden[Model::kFinishUnits];
  Tile mix[Model::kFilters];
  Tile weights[Model::kTaps];
  run_layer(kModel.finish_in.layer(Activation::kRectified, tuning.finish_biases()), features,
            nullptr, hidden);
  run_layer(kModel.finish_mix.layer(Activation::kRectified), hidden, nullptr, mix);
  run_layer(kModel.finish_bank.layer(Activation::kLinear), mix, nullptr, weights);

  std::array<Tap, Model::kTaps> taps;
  for (int i = 0; i < Model::kTaps; ++i) {
    const Place place = kTapped[i];
    taps[i] = {sample(sources, place, x, y),
               sample(sources, {place.source, -place.x, -place.y}, x, y)};
  }
  weigh_taps(sources[kMerged]->row(y) + x, taps, weights, TileArea(smooth_, x, y), out);
}

void Finisher::finish(const WorkPlane& original, const Merger& merger, const Tuning& tuning,
                      const Workers& workers, FunctionRef<void(int, const int16_t*)> done) {
  const WorkPlane& merged = merger.merged();
  const Sources sources = {&merged, &smooth_, &original};
  smooth_.cover(merged);
  workers.bands(merged.height(), kBand, [&](int begin, int end, int /*slot*/) {
    for (int y = begin; y < end; ++y) {
      smooth_row(merged.row(y), merged.stride(), smooth_.row(y), merged.width());
      smooth_.pad<kLongestTap, kLongestTap>(y);
    }
  });
  for (Comparison& comparison : comparisons_) comparison.cover(merged);
  workers.bands(merged.height(), kStrip, [&](int top, int /*end*/, int /*slot*/) {
    for (int i = 0; i < Model::kFinishComparisons; ++i) {
      comparisons_[i].measure_strip(sample(sources, kCompared[i][0], 0, top),
                                    sample(sources, kCompared[i][1], 0, top), merged.stride(), top);
    }
  });
  bands_.fit(workers);
  workers.bands(merged.height(), kBand, [&](int begin, int end, int slot) {
    WorkPlane& band = bands_[slot];
    band.cover(merged.width(), kBand);
    for (int x = 0; x < merged.width(); x += kTileWidth)
      finish_tile(sources, merger, tuning, x, begin, band.row(0) + x);
    for (int y = begin; y < end; ++y) done(y, band.row(y - begin));
  });
}

}  // namespace scanline::cleaning
