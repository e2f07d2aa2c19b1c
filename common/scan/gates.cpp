#include "common/scan/gates.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/scan/models.h"

namespace scanline {
namespace {

using dense::rectified;
using dense::run;
using models::kScanFeatures;
using models::kScanGates;
using models::kScanHidden;

// Tiles are merged into at most so many regions: about as many as the gate was trained on.
constexpr int kRegionColumns = 6;
constexpr int kRegionRows = 8;
// Leanings under this, in nats, are dropped: a long still would add them up into a verdict.
constexpr float kSlightest = 0.3F;
// And those under this, where all four fields are equally unlike.
constexpr float kMildest = 3;
// No step counts for more than this, so that one damaged frame cannot overturn everything.
constexpr float kStrongest = 14;
// Added to distances, in squared codes, so that rounding in a clean picture means nothing.
constexpr float kRounding = 0.02F;
constexpr float kMinChange = 0.05F;

// Within 0.001, and the same on every processor: the exponent, and a cubic in the mantissa.
float quick_log(float value) {
  const auto bits = std::bit_cast<int32_t>(value);
  const float m = std::bit_cast<float>((bits & 0x7fffff) | 0x3f800000) - 1;
  return 0.693147F * static_cast<float>((bits >> 23) - 127) +
         m * (0.987446F + m * (-0.408394F + m * 0.114625F));
}

// The logarithms about their mean; that mean; and four contrasts over the change from frame to
// frame. Noise and vertical detail add alike to each side of a contrast, and so cancel.
void describe(const Distances& d, float* features) {
  float level = 0;
  for (int i = 0; i < 6; ++i) level += (features[i] = quick_log(d[i] + kRounding)) / 6;
  for (int i = 0; i < 6; ++i) features[i] = (features[i] - level) / 2;
  features[6] = level / 3;
  const std::array contrasts = {
      d[kWithinFirst] - d[kWithinSecond], d[kAcrossTopFirst] - d[kAcrossBottomFirst],
      d[kTops] - d[kBottoms],
      d[kAcrossTopFirst] + d[kAcrossBottomFirst] - d[kWithinFirst] - d[kWithinSecond]};
  const float change = d[kTops] + d[kBottoms] + kMinChange;
  for (int i = 0; i < 4; ++i) features[7 + i] = 2 * std::clamp(contrasts[i] / change, -2.F, 2.F);
}

Distances mean_of(const Tiles<Distances>& tiles, int left, int right, int top, int bottom) {
  Distances mean{};
  for (int row = top; row < bottom; ++row) {
    for (int column = left; column < right; ++column) {
      for (int i = 0; i < 6; ++i) mean[i] += tiles.at(column, row)[i];
    }
  }
  for (float& sum : mean) sum /= static_cast<float>((right - left) * (bottom - top));
  return mean;
}

// Four fields that are all equally unlike, as where leaves flutter, give no ground for a weave.
bool all_far_apart(const Tiles<Distances>& tiles) {
  constexpr float kBeyondNoise = 10;
  constexpr float kAlike = 0.75F;
  const auto [nearest, farthest] =
      std::ranges::minmax(mean_of(tiles, 0, tiles.columns, 0, tiles.rows));
  return nearest > kBeyondNoise && nearest > kAlike * farthest;
}

}  // namespace

PatternLikelihoods weigh_patterns(const Tiles<Distances>& tiles) {
  const int columns = std::min(tiles.columns, kRegionColumns);
  const int rows = std::min(tiles.rows, kRegionRows);
  // Each region gives a weight and a description. The sum of the weights starts as in training.
  std::array<float, kScanHidden> pooled = {0.25F};
  bool changed = false;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      const Distances region =
          mean_of(tiles, column * tiles.columns / columns, (column + 1) * tiles.columns / columns,
                  row * tiles.rows / rows, (row + 1) * tiles.rows / rows);
      changed |= region[kTops] + region[kBottoms] > kMinChange;
      std::array<float, kScanFeatures> features;
      describe(region, features.data());
      const auto hidden = rectified(run(kScanGates.region_in, features));
      const auto said = run(kScanGates.region_out, hidden);
      const float weight = 1 / (1 + std::exp(-said[0]));
      pooled[0] += weight;
      for (int i = 1; i < kScanHidden; ++i) pooled[i] += weight * std::max(said[i], 0.F);
    }
  }
  PatternLikelihoods likelihoods;
  likelihoods.fill(1);
  if (!changed) return likelihoods;

  for (int i = 1; i < kScanHidden; ++i) pooled[i] /= pooled[0];
  pooled[0] /= pooled[0] + 4;
  const auto hidden = rectified(run(kScanGates.pattern_in, pooled));
  const auto logs = run(kScanGates.pattern_out, hidden);
  float best = logs[0];
  for (int i = 0; i < std::ssize(logs); ++i) {
    const Pattern pattern{(i & 1) != 0, (i & 2) != 0, (i & 4) != 0, (i & 8) != 0};
    if (pattern.possible()) best = std::max(best, logs[pattern.index()]);
  }
  const float video =
      std::min(logs[Pattern{}.index()], logs[Pattern{.bottom_first = true}.index()]);
  if (best - video < kMildest && all_far_apart(tiles)) return likelihoods;
  for (size_t i = 0; i < logs.size(); ++i) {
    likelihoods[i] = std::exp(std::clamp(logs[i] - best + kSlightest, -kStrongest, 0.F));
  }
  return likelihoods;
}

float comb_odds(const Tiles<Distances>& tiles, int column, int row, FieldPair pair) {
  // Fields whose sketches are within a code, or that do not change, cannot be seen to comb.
  constexpr float kVisible = 1;
  const Distances& tile = tiles.at(column, row);
  if (tile[pair] < kVisible || tile[kTops] + tile[kBottoms] < kVisible) return -kStrongest / 2;
  std::array<float, 2 * kScanFeatures> features;
  describe(tile, features.data());
  describe(
      mean_of(tiles, std::max(column - 1, 0), std::min(column + 2, tiles.columns), row, row + 1),
      features.data() + kScanFeatures);
  const auto first = rectified(run(kScanGates.comb_in, features));
  const auto second = rectified(run(kScanGates.comb_middle, first));
  return run(kScanGates.comb_out, second)[pair];
}

}  // namespace scanline
