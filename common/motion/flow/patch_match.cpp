#include "common/motion/flow/patch_match.h"

#include "common/base/simd.h"
#include "common/motion/step_solver.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/motion/flow/patch_match.cpp"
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

  // Each choice waits on a long sum, and cannot be predicted. So the two searches take turns, and
  // choose without branching.
  HWY_INLINE void match(std::array<PatchSearch, 2>& searches, int steps) const {
    const PaddedImage::Patches targets[2] = {
        searches[0].to->patches(kPatchColumns + 1, kPatchRows + 1),
        searches[1].to->patches(kPatchColumns + 1, kPatchRows + 1)};
    Attempts both[2];
    SCANLINE_LOOP
    for (int k = 0; k < 2; ++k) {
      const PatchSearch& search = searches[k];
      Attempts& own = both[k];
      int least = INT32_MAX;
      int best = 0;
      SCANLINE_LOOP
      for (int i = 0; i < search.count; ++i) {
        const Motion& guess = search.guesses[i];
        const int error = try_at(targets[k], guess.x, guess.y, own.differences[i]);
        best += (i - best) & -int{error < least};
        least = std::min(least, error);
      }
      own.kept = best;
      searches[k].found = {search.guesses[best].x, search.guesses[best].y, least};
    }
    for (int step = 0; step < steps; ++step) {
      std::pair<int, int> moves[2];
      SCANLINE_UNROLL
      for (int k = 0; k < 2; ++k) {
        if (!both[k].improving) continue;
        const Row* kept = both[k].differences[both[k].kept];
        moves[k] = solver_.step(along(kept, across_), along(kept, down_), kLongestStep);
      }
      SCANLINE_UNROLL
      for (int k = 0; k < 2; ++k) {
        const auto [dx, dy] = moves[k];
        Attempts& own = both[k];
        own.improving = std::abs(dx) + std::abs(dy) >= kShortestStep;
        if (!own.improving) continue;
        Motion& found = searches[k].found;
        own.kept = 0;  // They are not needed again unless they are better.
        const int error = try_at(targets[k], found.x - dx, found.y - dy, own.differences[own.kept]);
        own.improving = error < found.error;
        const int taken = -int{own.improving};
        found = {found.x - (dx & taken), found.y - (dy & taken), std::min(found.error, error)};
      }
    }
  }

 private:
  struct Attempts {
    Row differences[PatchSearch::kMaxGuesses][kVectors];
    int kept;  // Which are the best.
    bool improving = true;
  };

  static HWY_INLINE int along(const Row* differences, const Row* gradients) {
    Sums sums = {};
    SCANLINE_UNROLL
    for (int i = 0; i < kVectors; ++i) sums += pair_products(differences[i], gradients[i]);
    return sum_of_lanes(sums);
  }

  HWY_INLINE int try_at(const PaddedImage::Patches& to, int x, int y, Row* differences) const {
    const int16_t* corner = to.at(x_ + (x >> kMotionBits), y_ + (y >> kMotionBits));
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
        const Row lower = between(at = stepped(at, to.stride));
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
  matcher.match(searches, steps);
  for (const PatchSearch& search : searches)
    prefetch_rows<2>(search.to->row(y) + x, from.stride(), ahead + (search.found.y >> kMotionBits));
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
