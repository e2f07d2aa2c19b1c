#include "common/motion/node_search.h"

#include <array>
#include <cstdlib>
#include <utility>

#include "common/base/simd.h"
#include "common/motion/step_solver.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/motion/node_search.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::motion::HWY_NAMESPACE {
namespace {

using namespace scanline::HWY_NAMESPACE;

// A vector holds one or two rows of a patch, as bytes or as the words of its even columns.
constexpr int kRows = 8;
constexpr int kRowsInVector = kVectorBytes > kRun ? 2 : 1;
constexpr int kVectors = kRows / kRowsInVector;
using Rows = VectorOf<int16_t, kRun * kRowsInVector>::Type;
using Sums = Like<int32_t, Rows>;

constexpr int kFineBits = 6;  // Below a code, in interpolated samples.
// Added to the slopes' energy, so that a flat or one-way patch stays near its guess. It is that of
// a slope of 0.4 codes a sample.
constexpr int64_t kDamping = 40;
// A guess this near the first, in both axes together, would be refined to the same place.
constexpr int kNear = kPhases;
// Noise alone makes some place match better, so another guess must win by 1 part in this many.
constexpr unsigned kLoyalty = 16;
constexpr int kMaxWalk = 4;

// Where a node's patch lies, in its own plane and in another.
class Site {
 public:
  Site(const SearchPlane& from, int column, int row)
      : stride_(from.stride()),
        own_(from.row((row - 1) * kStrip) + (column - 1) * kStrip),
        x_((column + 1) * kStrip),
        y_((row + 1) * kStrip),
        last_x_(from.width() + kRun),
        last_y_(from.height() + kRun) {}

  std::ptrdiff_t stride() const { return stride_; }
  const uint8_t* own() const { return own_; }

  // At the whole sample before `shift`, or as near to it as the margins allow.
  HWY_INLINE const uint8_t* moved(const uint8_t* origin, Shift shift) const {
    int x = x_ + (shift.x >> kPhaseBits);
    int y = y_ + (shift.y >> kPhaseBits);
    if (HWY_UNLIKELY(static_cast<unsigned>(x) > last_x_ || static_cast<unsigned>(y) > last_y_)) {
      x = std::clamp<int>(x, 0, last_x_);
      y = std::clamp<int>(y, 0, last_y_);
    }
    return origin + (y - kRun) * stride_ + (x - kRun);
  }

  // Vector `index` of the patch at `corner`. Its rows start on even and odd columns by turns.
  HWY_INLINE Rows rows(const uint8_t* corner, int index) const {
    const int row = index * kRowsInVector;
    return load_blocks<Rows>(corner + 2 * row * stride_ + row % 2, 2 * stride_ + 1);
  }

 private:
  std::ptrdiff_t stride_;
  const uint8_t* own_;
  int x_;  // From a run's length outside the plane.
  int y_;
  unsigned last_x_;
  unsigned last_y_;
};

// Lucas and Kanade's method for one patch.
class Refiner {
 public:
  // Gradients are differences over two samples, so twice the slope.
  HWY_INLINE explicit Refiner(const Site& site) : site_(site) {
    Sums xx = {};
    Sums xy = {};
    Sums yy = {};
    SCANLINE_UNROLL
    for (int i = 0; i < kVectors; ++i) {
      const auto even = [&](std::ptrdiff_t offset)
                            HWY_ATTR { return site.rows(site.own() + offset, i) & 255; };
      samples_[i] = even(0) << kFineBits;
      across_[i] = shift_words_right(site.rows(site.own(), i), 8) - even(-1);
      down_[i] = even(site.stride()) - even(-site.stride());
      xx += pair_products(across_[i], across_[i]);
      xy += pair_products(across_[i], down_[i]);
      yy += pair_products(down_[i], down_[i]);
    }
    solver_ = {sum_of_lanes(xx) + kDamping, sum_of_lanes(xy), sum_of_lanes(yy) + kDamping,
               2.0F * kPhases / (1 << kFineBits)};
  }

  // One step, of at most a sample.
  HWY_INLINE Shift refined(const uint8_t* to, Shift shift) const {
    const int right = (shift.x & (kPhases - 1)) << (kFineBits - kPhaseBits);
    const Rows pairs = all<Rows>(right << 8 | ((1 << kFineBits) - right));
    const Rows below = all<Rows>((shift.y & (kPhases - 1)) << (15 - kPhaseBits));
    const uint8_t* corner = site_.moved(to, shift);
    Sums across = {};
    Sums down = {};
    SCANLINE_UNROLL
    for (int i = 0; i < kVectors; ++i) {
      const Rows upper = byte_products(site_.rows(corner, i), pairs);
      const Rows lower = byte_products(site_.rows(corner + site_.stride(), i), pairs);
      const Rows difference = samples_[i] - upper - rounded_product(lower - upper, below);
      across += pair_products(difference, across_[i]);
      down += pair_products(difference, down_[i]);
    }
    const auto [x, y] = solver_.step(sum_of_lanes(across), sum_of_lanes(down), kPhases);
    return shift + Shift{x, y};
  }

 private:
  Rows samples_[kVectors];
  Rows across_[kVectors];
  Rows down_[kVectors];
  StepSolver solver_;
  const Site& site_;
};

// The best of the places offered. The first is not even measured until it has a rival.
class Contest {
 public:
  HWY_INLINE Contest(const Site& site, const uint8_t* to, Shift first)
      : site_(site), to_(to), best_(first) {
    SCANLINE_UNROLL
    for (int i = 0; i < kVectors; ++i) samples_[i] = site.rows(site.own(), i);
  }

  HWY_INLINE void offer(Shift shift) {
    if (near(shift, best_) || (measured_ && near(shift, loser_))) return;
    if (!measured_) bar_ = loyal(mismatch(best_));
    measured_ = true;
    loser_ = shift;
    if (const unsigned rival = mismatch(shift); rival < bar_) {
      bar_ = loyal(rival);
      std::swap(best_, loser_);
    }
  }
  Shift best() const { return best_; }

 private:
  static bool near(Shift a, Shift b) { return std::abs(a.x - b.x) + std::abs(a.y - b.y) < kNear; }
  static unsigned loyal(unsigned mismatch) { return mismatch - mismatch / kLoyalty; }

  // The sum of absolute differences, at the nearest whole sample.
  HWY_INLINE unsigned mismatch(Shift shift) const {
    const uint8_t* corner = site_.moved(to_, shift + Shift{kPhases / 2, kPhases / 2});
    Sums sums = {};
    SCANLINE_UNROLL
    for (int i = 0; i < kVectors; ++i)
      sums += (Sums)byte_distances(samples_[i], site_.rows(corner, i));
    return sum_of_lanes(sums);
  }

  Rows samples_[kVectors];
  const Site& site_;
  const uint8_t* to_;
  Shift best_;
  Shift loser_;
  unsigned bar_ = 0;
  bool measured_ = false;
};

HWY_INLINE void explore(Contest& contest, SearchEffort effort) {
  for (int y = -4; y <= 4 && effort == SearchEffort::kWide; y += 2) {
    for (int x = -6; x <= 6; x += 2) contest.offer({x * kPhases, y * kPhases});
  }
  for (int step = 0; step < kMaxWalk; ++step) {
    const Shift start = contest.best();
    for (const Shift move : {Shift{-kPhases, 0}, {kPhases, 0}, {0, -kPhases}, {0, kPhases}}) {
      contest.offer(start + move);
    }
    if (contest.best() == start) break;
  }
}

}  // namespace

HWY_FLATTEN void search_nodes(const SearchPlane& from, const SearchPlane& to,
                              const MotionField& guesses, int row, SearchEffort effort,
                              Shift* found) {
  constexpr int kReach = 2;  // In nodes: far enough to be across a moving edge.
  const Shift* above = guesses.clamped_row(row - kReach);
  const Shift* level = guesses.clamped_row(row);
  const Shift* below = guesses.clamped_row(row + kReach);
  const uint8_t* origin = to.row(0);
  std::array next = {Prefetcher(from, (row + 1) * kStrip), Prefetcher(to, (row + 1) * kStrip)};
  const int columns = guesses.columns();
  for (int column = 0; column < columns; ++column) {
    for (Prefetcher& each : next) each.step<1>();
    const Site site(from, column, row);
    Contest contest(site, origin, level[column]);
    if (column > 0) contest.offer(found[column - 1]);
    contest.offer(level[std::min(column + kReach, columns - 1)]);
    contest.offer(above[column]);
    contest.offer(below[column]);
    contest.offer({});
    if (effort != SearchEffort::kChoose) explore(contest, effort);
    found[column] = Refiner(site).refined(origin, contest.best());
  }
}

HWY_FLATTEN void refine_nodes(const SearchPlane& from, int row, std::span<const NodeRow> rows) {
  std::array<Prefetcher, kMaxNodeRows> next;
  for (size_t k = 0; k < rows.size(); ++k) {
    const Shift middle = rows[k].nodes[from.width() / kRun];
    next[k] = {*rows[k].to, (row + 1) * kStrip + (middle.y >> kPhaseBits)};
  }
  for (int column = 0; column <= from.width() / kStrip; ++column) {
    const Site site(from, column, row);
    const Refiner refiner(site);
    for (size_t k = 0; k < rows.size(); ++k) {
      const NodeRow& each = rows[k];
      next[k].step<1>();
      if (each.first_column == column % 2)
        each.nodes[column] = refiner.refined(each.to->row(0), each.nodes[column]);
    }
  }
}

}  // namespace scanline::motion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::motion {

HWY_EXPORT(search_nodes);
HWY_EXPORT(refine_nodes);

void search_nodes(const SearchPlane& from, const SearchPlane& to, const MotionField& guesses,
                  int row, SearchEffort effort, Shift* found) {
  HWY_DYNAMIC_DISPATCH(search_nodes)(from, to, guesses, row, effort, found);
}

void refine_nodes(const SearchPlane& from, int row, std::span<const NodeRow> rows) {
  HWY_DYNAMIC_DISPATCH(refine_nodes)(from, row, rows);
}

}  // namespace scanline::motion
#endif
