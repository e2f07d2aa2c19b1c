#include "common/flow/patch_match.h"

#include "common/base/simd.h"
#include "common/flow/step_solver.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/flow/patch_match.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

// With 12-bit samples, a patch's sum of products just fits 31 bits.
class PatchMatcher {
  static constexpr int kLanes = HWY_MIN(kShorts, kPatchColumns);
  static constexpr int kAcross = kPatchColumns / kLanes;
  static constexpr int kVectors = kAcross * kPatchRows;
  using Row = VectorOf<int16_t, 2 * kLanes>::Type;
  using Sums = Like<int32_t, Row>;
  // Added to the energy of the gradients, so that a flat or one-way patch stays near its guess. It
  // is that of a slope of 0.4 codes a sample.
  static constexpr int kDamping = kPatchColumns * kPatchRows * 40;
  static constexpr int kLongestStep = 2 * kMotionSteps;
  static constexpr int kShortestStep = 3;

 public:
  // Gradients are differences over two samples, so twice the slope.
  HWY_INLINE PatchMatcher(const PaddedImage& from, int x, int y) : x_(x), y_(y) {
    const std::ptrdiff_t stride = from.stride();
    const int16_t* corner = from.row(y) + x;
    Sums xx = {};
    Sums xy = {};
    Sums yy = {};
    SCANLINE_UNROLL
    for (int i = 0; i < kVectors; ++i) {
      const int16_t* at = corner + i % kPatchRows * stride + i / kPatchRows * kLanes;
      samples_[i] = load<Row>(at);
      across_[i] = load<Row>(at + 1) - load<Row>(at - 1);
      down_[i] = load<Row>(at + stride) - load<Row>(at - stride);
      xx += pair_products(across_[i], across_[i]);
      xy += pair_products(across_[i], down_[i]);
      yy += pair_products(down_[i], down_[i]);
    }
    solver_ = {sum_of_lanes(xx) / 4 + kDamping, sum_of_lanes(xy) / 4,
               sum_of_lanes(yy) / 4 + kDamping, kMotionSteps / 2.0F};
  }

  HWY_INLINE Motion match(const PatchSearch& search, int steps) const {
    Row differences[2][kVectors];
    Row* kept = differences[0];
    Row* tried = differences[1];
    Motion best{0, 0, INT32_MAX};
    const auto improves = [&](int x, int y) HWY_ATTR {
      const int error = try_at(*search.to, x, y, tried);
      if (error >= best.error) return false;
      best = {x, y, error};
      std::swap(kept, tried);
      return true;
    };
    improves(search.guesses[0].x, search.guesses[0].y);
    for (int i = 1; i < search.count; ++i) improves(search.guesses[i].x, search.guesses[i].y);
    for (int step = 0; step < steps; ++step) {
      const auto [dx, dy] = solver_.step(along(kept, across_), along(kept, down_), kLongestStep);
      if (std::abs(dx) + std::abs(dy) < kShortestStep || !improves(best.x - dx, best.y - dy)) break;
    }
    return best;
  }

 private:
  static HWY_INLINE int along(const Row* differences, const Row* gradients) {
    Sums sums = {};
    SCANLINE_UNROLL
    for (int i = 0; i < kVectors; ++i) sums += pair_products(differences[i], gradients[i]);
    return sum_of_lanes(sums);
  }

  HWY_INLINE int try_at(const PaddedImage& to, int x, int y, Row* differences) const {
    const int16_t* corner = to.patch(x_ + (x >> kMotionBits), y_ + (y >> kMotionBits),
                                     kPatchColumns + 1, kPatchRows + 1);
    const std::ptrdiff_t stride = to.stride();
    const Row right = all<Row>((x & (kMotionSteps - 1)) << (15 - kMotionBits));
    const Row below = all<Row>((y & (kMotionSteps - 1)) << (15 - kMotionBits));
    const auto between = [&](const int16_t* at) HWY_ATTR {
      const Row first = load<Row>(at);
      return first + rounded_product(load<Row>(at + 1) - first, right);
    };
    Sums squares = {};
    for (int part = 0; part < kAcross; ++part) {
      const int16_t* at = corner + part * kLanes;
      Row upper = between(at);
      SCANLINE_UNROLL
      for (int row = 0; row < kPatchRows; ++row) {
        const int i = part * kPatchRows + row;
        const Row lower = between(at += stride);
        const Row difference = upper - samples_[i] + rounded_product(lower - upper, below);
        differences[i] = difference;
        squares += pair_products(difference, difference);
        upper = lower;
      }
    }
    return sum_of_lanes(squares);
  }

  Row samples_[kVectors];
  Row across_[kVectors];
  Row down_[kVectors];
  int x_;
  int y_;
  StepSolver solver_;
};

}  // namespace

[[gnu::flatten]] void match(const PaddedImage& from, int x, int y, int steps,
                            std::array<PatchSearch, 2>& searches) {
  const PatchMatcher matcher(from, x, y);
  // The rows that the patch below will add. Two patches share a cache line, so each takes half.
  const int ahead = kPatchRows + 1 + (x / kPatchColumns % 2) * 2;
  prefetch_rows<2>(from.row(y) + x, from.stride(), ahead);
  for (PatchSearch& search : searches) {
    const Motion found = search.found = matcher.match(search, steps);
    prefetch_rows<2>(search.to->row(y) + x, from.stride(), ahead + (found.y >> kMotionBits));
  }
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(match);

void match_patch(const PaddedImage& from, int x, int y, int steps,
                 std::array<PatchSearch, 2>& searches) {
  HWY_DYNAMIC_DISPATCH(match)(from, x, y, steps, searches);
}

}  // namespace scanline
#endif
