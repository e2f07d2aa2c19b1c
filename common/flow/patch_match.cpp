#include "common/flow/patch_match.h"

#include <cmath>
#include <limits>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/flow/patch_match.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

class PatchMatcher {
  using Tag = hn::CappedTag<float, kPatchColumns>;
  using Vec = hn::Vec<Tag>;
  static constexpr int kLanes = hn::MaxLanes(Tag());
  static constexpr int kSamples = kPatchColumns * kPatchRows;
  // Added to the gradients' energy, so that a flat or one-way patch stays near its guess.
  static constexpr float kDamping = 0.15F * kSamples;

 public:
  PatchMatcher(const PaddedImage& from, const PaddedImage& to, int x, int y)
      : to_(to), x_(x), y_(y) {
    const Tag d;
    const std::ptrdiff_t stride = from.stride();
    const Vec half = hn::Set(d, 0.5F);
    Vec xx = hn::Zero(d);
    Vec xy = xx;
    Vec yy = xx;
    for (int i = 0; i < kSamples; i += kLanes) {
      const float* at = from.row(y + i / kPatchColumns) + x + i % kPatchColumns;
      const Vec across = hn::Mul(half, hn::Sub(hn::LoadU(d, at + 1), hn::LoadU(d, at - 1)));
      const Vec down = hn::Mul(half, hn::Sub(hn::LoadU(d, at + stride), hn::LoadU(d, at - stride)));
      hn::Store(hn::LoadU(d, at), d, samples_ + i);
      hn::Store(across, d, across_ + i);
      hn::Store(down, d, down_ + i);
      xx = hn::MulAdd(across, across, xx);
      xy = hn::MulAdd(across, down, xy);
      yy = hn::MulAdd(down, down, yy);
    }
    xx_ = total(xx) + kDamping;
    xy_ = total(xy);
    yy_ = total(yy) + kDamping;
  }

  Motion match(std::span<const Motion> guesses, int steps) const {
    Trial best{{0, 0, std::numeric_limits<float>::max()}, hn::Zero(Tag()), hn::Zero(Tag())};
    for (const Motion& guess : guesses) {
      const Trial trial = try_at(guess.x, guess.y);
      if (trial.motion.error < best.motion.error) best = trial;
    }
    const float scale = 1 / std::max(xx_ * yy_ - xy_ * xy_, kDamping * kDamping);
    for (int step = 0; step < steps; ++step) {
      const float across = total(best.across);
      const float down = total(best.down);
      const float dx = std::clamp((yy_ * across - xy_ * down) * scale, -2.0F, 2.0F);
      const float dy = std::clamp((xx_ * down - xy_ * across) * scale, -2.0F, 2.0F);
      if (std::abs(dx) + std::abs(dy) < 0.04F) break;
      const Trial trial = try_at(best.motion.x - dx, best.motion.y - dy);
      if (trial.motion.error >= best.motion.error) break;
      best = trial;
    }
    return best.motion;
  }

 private:
  struct Trial {
    Motion motion;
    Vec across;  // The differences times each gradient, not yet summed over the lanes.
    Vec down;
  };

  static HWY_INLINE float total(Vec lanes) { return hn::GetLane(hn::SumOfLanes(Tag(), lanes)); }

  HWY_INLINE Trial try_at(float x, float y) const {
    const Tag d;
    const float left = std::floor(x);
    const float top = std::floor(y);
    const float* corner = to_.patch(x_ + static_cast<int>(left), y_ + static_cast<int>(top),
                                    kPatchColumns + 1, kPatchRows + 1);
    const std::ptrdiff_t stride = to_.stride();
    const Vec right_share = hn::Set(d, x - left);
    const Vec lower_share = hn::Set(d, y - top);
    const auto between = [&](const float* at) HWY_ATTR {
      const Vec first = hn::LoadU(d, at);
      return hn::MulAdd(hn::Sub(hn::LoadU(d, at + 1), first), right_share, first);
    };
    Vec squares = hn::Zero(d);
    Vec across = squares;
    Vec down = squares;
    for (int column = 0; column < kPatchColumns; column += kLanes) {
      Vec upper = between(corner + column);
      for (int row = 0; row < kPatchRows; ++row) {
        const int i = row * kPatchColumns + column;
        const Vec lower = between(corner + column + (row + 1) * stride);
        const Vec difference = hn::MulAdd(hn::Sub(lower, upper), lower_share,
                                          hn::Sub(upper, hn::Load(d, samples_ + i)));
        squares = hn::MulAdd(difference, difference, squares);
        across = hn::MulAdd(difference, hn::Load(d, across_ + i), across);
        down = hn::MulAdd(difference, hn::Load(d, down_ + i), down);
        upper = lower;
      }
    }
    return {{x, y, total(squares) / kSamples}, across, down};
  }

  HWY_ALIGN float samples_[kSamples];
  HWY_ALIGN float across_[kSamples];
  HWY_ALIGN float down_[kSamples];
  const PaddedImage& to_;
  int x_;
  int y_;
  float xx_;
  float xy_;
  float yy_;
};

Motion match(const PaddedImage& from, const PaddedImage& to, int x, int y,
             std::span<const Motion> guesses, int steps) {
  return PatchMatcher(from, to, x, y).match(guesses, steps);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(match);

Motion match_patch(const PaddedImage& from, const PaddedImage& to, int x, int y,
                   std::span<const Motion> guesses, int steps) {
  return HWY_DYNAMIC_DISPATCH(match)(from, to, x, y, guesses, steps);
}

}  // namespace scanline
#endif
