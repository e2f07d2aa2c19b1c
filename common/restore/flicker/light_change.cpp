#include "common/restore/flicker/light_change.h"

#include <cmath>

#include "common/measure/guide.h"
#include "common/measure/quantile.h"
#include "common/measure/solve.h"
#include "common/restore/flicker/relight.h"

namespace scanline::flicker {
namespace {

constexpr int kPatch = 8;  // Samples either way, at half size.
constexpr int kMaxPatches = 500;
constexpr int kMinPatches = 8;
// Above black. Bars and clipped whites do not follow the light.
constexpr int kMinLevel = 8;
constexpr int kMaxLevel = 210;
// A larger step is meant: a flash, a strobe or a lamp. So is one that the parts disagree on.
constexpr double kMaxGain = 0.27;
constexpr double kMaxDoubt = 0.12;
constexpr float kMinMiss = 0.2F;  // In codes: the noise of a patch's mean.

float mean_of(const motion::SearchPlane& plane, int left, int top) {
  int sum = 0;
  for (int y = 0; y < kPatch; ++y) {
    const uint8_t* row = plane.row(top + y) + left;
#pragma GCC unroll 1
    for (int x = 0; x < kPatch; ++x) sum += row[x];
  }
  return static_cast<float>(sum) / (kPatch * kPatch);
}

}  // namespace

// Each patch is round a node. The level is the mean of both ends, so that going back is the same
// change with the other sign.
void LightMeter::gather(Views& views, int from) {
  const motion::MotionField& motion = motion_;
  const motion::SearchPlane& earlier = views.half(from);
  const motion::SearchPlane& later = views.half(from + 1);
  const int width = views.format().width / 2;
  const int height = views.height() / 2;
  const auto black = static_cast<float>(black_level(views.format()));
  const auto inside = [&](int left, int top) {
    return left >= 0 && top >= 0 && left + kPatch <= width && top + kPatch <= height;
  };
  const int stride = divide_up(motion.columns() * motion.rows(), kMaxPatches);
  patches_.clear();
  for (int row = 1; row < motion.rows(); ++row) {
    for (int column = 1 + row % stride; column < motion.columns(); column += stride) {
      const auto whole = [](int shift) {
        return (shift + motion::kPhases / 2) >> motion::kPhaseBits;
      };
      const int left = column * motion::kStrip - kPatch / 2;
      const int top = row * motion::kStrip - kPatch / 2;
      const motion::Shift shift = motion.at(column, row);
      const int moved_left = left + whole(shift.x);
      const int moved_top = top + whole(shift.y);
      if (!inside(left, top) || !inside(moved_left, moved_top)) continue;
      const float before = mean_of(earlier, left, top) - black;
      const float after = mean_of(later, moved_left, moved_top) - black;
      if (std::min(before, after) < kMinLevel || std::max(before, after) > kMaxLevel) continue;
      Patch& patch = patches_.emplace_back();
      std::ranges::copy(terms_at((before + after) / 2, (2.0 * left + kPatch) / width - 1,
                                 (2.0 * top + kPatch) / height - 1),
                        patch.terms.begin());
      patch.change = after - before;
    }
  }
}

// In a smooth picture, the search takes a change of light for motion towards the same brightness.
// So the light is first measured along the camera's motion alone, and taken out for a second
// search.
LightChange LightMeter::measure(Views& views, int from) {
  const ViewMotion& step = views.step(from);
  const auto usual = [&](int motion::Shift::*axis) {
    values_.clear();
    for (int row = 0; row < step.rows(); row += 2) {
      for (int column = 0; column < step.columns(); column += 2) {
        values_.push_back(static_cast<float>(step.at(column, row).*axis));
      }
    }
    return static_cast<int>(median(values_)) / 2;
  };
  const motion::Shift pan = {usual(&motion::Shift::x), usual(&motion::Shift::y)};
  motion_.cover(views.half(from));
  for (int row = 0; row < motion_.rows(); ++row)
    std::fill_n(motion_.row(row), motion_.columns(), pan);
  gather(views, from);
  const LightChange rough = fit();
  if (std::abs(rough.light[0]) > kMaxGain) return {};
  views.search_relit(
      from,
      [&](const Picture& later) { relight(later, motion::Rows::kAll, rough.light, 1, Workers()); },
      motion_);
  gather(views, from);
  return fit();
}

// Least squares, from the median gain, in rounds that doubt the patches which do not fit.
LightChange LightMeter::fit() {
  if (std::ssize(patches_) < kMinPatches) return {};
  LightChange change;
  values_.clear();
  for (const Patch& patch : patches_) values_.push_back(patch.change / patch.terms[0]);
  change.light[0] = median(values_);
  values_.clear();
  for (const Patch& patch : patches_) values_.push_back(patch.terms[0]);
  const float level = median(values_);

  constexpr int kRounds = 3;
  for (int round = 0; round < kRounds; ++round) {
    misses_.clear();
    for (const Patch& patch : patches_) {
      double miss = patch.change;
      for (int i = 0; i < kTerms; ++i) miss -= change.light[i] * patch.terms[i];
      misses_.push_back(static_cast<float>(std::abs(miss)));
    }
    values_ = misses_;
    const float usual = std::max(median(values_), kMinMiss);
    change.doubt = usual / level;
    SquareMatrix<kTerms> normal{};
    Light side{};
    for (size_t index = 0; index < patches_.size(); ++index) {
      const Patch& patch = patches_[index];
      const float far = misses_[index] / (2 * usual);
      const float weight = 1 / ((1 + far * far) * (1 + far * far) * usual * usual);
      for (int i = 0; i < kTerms; ++i) {
        const double term = weight * patch.terms[i];
        for (int j = 0; j < kTerms; ++j) normal[i][j] += term * patch.terms[j];
        side[i] += term * patch.change;
      }
    }
    // Terms that the patches do not settle stay near 0.
    constexpr double kDamping = 1 / (0.009 * 0.009);
    for (int i = 0; i < kTerms; ++i) normal[i][i] += i == 0 ? 1 : kDamping;
    change.light = solve(normal, side);
  }
  change.joined = std::abs(change.light[0]) < kMaxGain && change.doubt < kMaxDoubt;
  return change;
}

}  // namespace scanline::flicker
