#include "common/restore/peaking/edge_profile.h"

#include <cmath>

#include "common/measure/guide.h"

namespace scanline::peaking {
namespace {

constexpr int kWidth = 32;  // Of a tile, whose rows are those of a field.
constexpr int kRows = 16;
constexpr int kSide = 10;  // What it reads beyond itself: to either side,
constexpr int kAbove = 4;  // and above and below.
constexpr int kPitch = kWidth + 2 * kSide;
constexpr int kSamples = kPitch * (kRows + 2 * kAbove);
constexpr int kMaxTiles = 20;  // Each way.
// Side bars, masks and the tear are no guide: this part of each side is left out.
constexpr int kBorderShare = 40;
// An edge's weight rises from the first of these to the second, in codes between two samples.
constexpr float kFaintEdge = 3;
constexpr float kStrongEdge = 30;
constexpr float kMinWeight = 0.05F;
// The feature that is the edges' mean weight, and what a picture of nothing but noise reaches.
constexpr size_t kWeightFeature = size_t{14} * EdgeProfile::kPools;
constexpr float kNoiseWeight = 0.15F;

using Tile = std::array<float, kSamples>;
using Lanes = std::array<float, kWidth>;

float total(const Lanes& lanes) {
  float sum = 0;
  for (const float lane : lanes) sum += lane;
  return sum;
}

// The differences between samples `step` apart in a tile.
class Edges {
 public:
  Edges(const Tile& tile, int step) {
    for (int i = 0; i + step < kSamples; ++i) slopes_[i] = tile[i + step] - tile[i];
    Lanes squares{};
    for (int y = 0; y < kRows; ++y) {
      for (int x = 0; x < kWidth; ++x) {
        const float slope = row(y)[x];
        cubes_[y][x] = slope * slope * slope;
        squares[x] += slope * slope;
      }
    }
    fourth_ = with(0) + 1;
    second_ = total(squares) + 1;
  }

  float at(int offset) const { return with(offset) / fourth_; }
  float around(int offset) const { return (at(offset) + at(-offset)) / 2; }
  float size() const { return std::sqrt(fourth_ / second_); }  // Of the strong ones.
  float mean_size() const { return std::sqrt(second_ / (kWidth * kRows)); }
  float weight() const {
    return std::clamp((size() - kFaintEdge) / (kStrongEdge - kFaintEdge), 0.0F, 1.0F);
  }

 private:
  const float* row(int y) const { return &slopes_[(kAbove + y) * kPitch + kSide]; }

  float with(int offset) const {
    Lanes sums{};
    for (int y = 0; y < kRows; ++y) {
#pragma GCC unroll 1
      for (int x = 0; x < kWidth; ++x) sums[x] += cubes_[y][x] * row(y)[x + offset];
    }
    return total(sums);
  }

  Tile slopes_{};
  std::array<Lanes, kRows> cubes_;
  float fourth_;
  float second_;
};

// From -1 to 1, and much like half the logarithm of their ratio.
float contrast(float a, float b) { return (a - b) / (a + b); }

Tile read_tile(const Picture& picture, int left, int top) {
  Tile tile;
  with_sample_type(picture.format, [&]<class T>(T) {
    const Plane<const T> plane = picture.plane<const T>(guide_plane(picture.format));
    const float scale = 1 / static_cast<float>(picture.format.code_size());
    for (int y = 0; y < kRows + 2 * kAbove; ++y) {
      const T* row = plane.row(top + 2 * y) + left;
      for (int x = 0; x < kPitch; ++x) tile[y * kPitch + x] = scale * row[x];
    }
  });
  return tile;
}

}  // namespace

void EdgeProfile::add(const Picture& picture, int parity) {
  const int width = picture.format.width;
  const int height = picture.format.height;
  const int right = width - width / kBorderShare - kPitch;
  const int bottom = height - height / kBorderShare - 2 * (kRows + 2 * kAbove);
  for (int top = height / kBorderShare / 2 * 2; top <= bottom;
       top += std::max(2 * kRows, height / kMaxTiles / 2 * 2)) {
    for (int left = width / kBorderShare; left <= right;
         left += std::max(kWidth, width / kMaxTiles)) {
      const Tile tile = read_tile(picture, left, top + parity);
      int next = 0;
      // `narrow` is from 0 to 1, and the second pool is of the tiles where it is greatest.
      const auto pool = [&](float weight, float narrow, std::initializer_list<float> measures) {
        narrow = std::clamp(narrow, 0.0F, 1.0F);
        const std::array weights = {weight, weight * narrow * narrow * narrow * narrow};
        for (const float measure : measures) {
          for (int i = 0; i < kPools; ++i, ++next) {
            sums_[next] += weights[i] * measure;
            weights_[next] += weights[i];
          }
        }
      };
      const Edges wide(tile, 2);
      const Edges down(tile, kPitch);
      if (wide.weight() + down.weight() == 0) continue;
      const Edges fine(tile, 1);
      const float beside = wide.around(2);
      const float below = down.around(kPitch);
      const auto skew = [&](int offset) { return fine.at(offset) - fine.at(-offset); };
      pool(wide.weight(), 1 - beside,
           {fine.around(1), fine.around(2), fine.around(3), fine.around(4), fine.around(5),
            fine.around(7), skew(2), skew(4), beside, wide.around(4), wide.around(6),
            contrast(fine.size(), wide.size()), contrast(fine.mean_size(), wide.mean_size()),
            contrast(wide.size(), wide.mean_size()), wide.weight()});
      pool(down.weight(), 1 - below,
           {below, down.around(2 * kPitch), down.around(3 * kPitch), down.weight()});
      pool(std::min(wide.weight(), down.weight()), 1 - std::min(beside, below),
           {beside - below, contrast(wide.size(), down.size()),
            contrast(wide.mean_size(), down.mean_size())});
    }
  }
}

void EdgeProfile::add(const EdgeProfile& more) {
  for (int i = 0; i < kFeatures; ++i) {
    sums_[i] += more.sums_[i];
    weights_[i] += more.weights_[i];
  }
}

void EdgeProfile::fade(float share) {
  for (int i = 0; i < kFeatures; ++i) {
    sums_[i] *= share;
    weights_[i] *= share;
  }
}

std::optional<EdgeProfile::Features> EdgeProfile::features() const {
  if (weights_[0] < 10 * kMinWeight) return std::nullopt;
  Features means;
  for (int i = 0; i < kFeatures; ++i) means[i] = sums_[i] / std::max(weights_[i], kMinWeight / 50);
  return means;
}

std::optional<Loss> EdgeProfile::reading() const {
  using dense::rectified;
  using dense::run;
  const std::optional<Features> in = features();
  if (!in || (*in)[kWeightFeature] < kNoiseWeight) return std::nullopt;
  const auto hidden = rectified(run(kLossModel.second, rectified(run(kLossModel.first, *in))));
  const auto out = rectified(run(kLossModel.out, hidden));
  return Loss{out[0], out[1], out[2]};
}

}  // namespace scanline::peaking
