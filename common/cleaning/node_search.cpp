#include "common/cleaning/node_search.h"

#include <array>
#include <cstdlib>
#include <utility>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/cleaning/node_search.cpp"
#include <hwy/foreach_target.h>

#include "common/cleaning/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::cleaning::HWY_NAMESPACE {
namespace {

constexpr int kRows = 8;
constexpr int kParts = kRun / kLanes;
constexpr int kSlopeShift = 3;  // Keeps a patch's sums of products within 32 bits.
// Added to the slopes' energy, so that a flat or one-way patch stays near its guess.
constexpr int64_t kDamping = 10 * kRows * kRun;
// A guess this near the first, in both axes together, would be refined to the same place.
constexpr int kNear = kPhases;
// Noise alone makes some place match better, so another guess must win by 1 part in this many.
constexpr unsigned kLoyalty = 16;
constexpr int kMostWalk = 4;

// A sum of products of 16-bit lanes.
class Products {
 public:
  HWY_INLINE Products() : first_(hn::Zero(Longs())), second_(first_) {}
  HWY_INLINE void add(Vec a, Vec b) {
    first_ = hn::ReorderWidenMulAccumulate(Longs(), a, b, first_, second_);
  }
  HWY_INLINE int total() const {
    return hn::GetLane(hn::SumOfLanes(Longs(), hn::Add(first_, second_)));
  }

 private:
  hn::Vec<Longs> first_;
  hn::Vec<Longs> second_;
};

// Where a node's patch lies, in its own plane and in another.
class Site {
 public:
  Site(const WorkPlane& from, int column, int row)
      : stride_(from.stride()),
        own_(from.row((row - 1) * kStrip) + (column - 1) * kStrip),
        x_((column + 1) * kStrip),
        y_((row + 1) * kStrip),
        last_x_(from.width() + kRun),
        last_y_(from.height() + kRun) {}

  std::ptrdiff_t stride() const { return stride_; }
  const int16_t* own() const { return own_; }

  // At the whole sample before `shift`, or as near to it as the margins allow.
  HWY_INLINE const int16_t* moved(const int16_t* origin, Shift shift) const {
    int x = x_ + (shift.x >> kPhaseBits);
    int y = y_ + (shift.y >> kPhaseBits);
    if (HWY_UNLIKELY(static_cast<unsigned>(x) > last_x_ || static_cast<unsigned>(y) > last_y_)) {
      x = std::clamp<int>(x, 0, last_x_);
      y = std::clamp<int>(y, 0, last_y_);
    }
    return origin + (y - kRun) * stride_ + (x - kRun);
  }

  // Calls job(index, samples) on each vector of a patch.
  template <class Job>
  HWY_INLINE void each(const int16_t* at, const Job& job) const {
#pragma GCC unroll 8
    for (int row = 0; row < kRows; ++row, at += 2 * stride_) {
      for (int part = 0; part < kParts; ++part) job(row * kParts + part, at + part * kLanes);
    }
  }

 private:
  std::ptrdiff_t stride_;
  const int16_t* own_;
  int x_;  // From a run's length outside the plane.
  int y_;
  unsigned last_x_;
  unsigned last_y_;
};

// Lucas and Kanade's method for one patch.
class Refiner {
 public:
  HWY_INLINE explicit Refiner(const Site& site) : site_(site) {
    const std::ptrdiff_t stride = site.stride();
    Products xx;
    Products xy;
    Products yy;
    site.each(site.own(), [&](int i, const int16_t* at) HWY_ATTR {
      const Vec scale = all(32768 >> kSlopeShift);
      samples_[i] = load(at);
      across_[i] = times(hn::Sub(load(at + 1), load(at - 1)), scale);
      down_[i] = times(hn::Sub(load(at + stride), load(at - stride)), scale);
      xx.add(across_[i], across_[i]);
      xy.add(across_[i], down_[i]);
      yy.add(down_[i], down_[i]);
    });
    // The slopes are 2 / 2^kSlopeShift of the true ones, so a step comes out too long by as much.
    const int64_t a = xx.total() + kDamping;
    const int64_t b = xy.total();
    const int64_t c = yy.total() + kDamping;
    const float scale = (2 * kPhases >> kSlopeShift) / static_cast<float>(a * c - b * b);
    inverse_ = {static_cast<float>(c) * scale, static_cast<float>(-b) * scale,
                static_cast<float>(a) * scale};
  }

  // One step, of at most a sample.
  HWY_INLINE Shift refined(const int16_t* to, Shift shift) const {
    const Vec right = all((shift.x & (kPhases - 1)) * (32768 / kPhases));
    const Vec lower = all((shift.y & (kPhases - 1)) * (32768 / kPhases));
    const std::ptrdiff_t stride = site_.stride();
    Products across;
    Products down;
    site_.each(site_.moved(to, shift), [&](int i, const int16_t* at) HWY_ATTR {
      const Vec moved = blend(blend(load(at), load(at + 1), right),
                              blend(load(at + stride), load(at + stride + 1), right), lower);
      const Vec difference = hn::Sub(samples_[i], moved);
      across.add(difference, across_[i]);
      down.add(difference, down_[i]);
    });
    // A product of two floats is exact as a double, so fused multiplication changes nothing.
    const double x = static_cast<float>(across.total());
    const double y = static_cast<float>(down.total());
    const auto rounded = [](double step) {
      return static_cast<int>(std::min(std::max(step + (kPhases + 0.5), 0.0), 2.0 * kPhases)) -
             kPhases;
    };
    return shift + Shift{rounded(inverse_[0] * x + inverse_[1] * y),
                         rounded(inverse_[1] * x + inverse_[2] * y)};
  }

 private:
  Vec samples_[kRows * kParts];
  Vec across_[kRows * kParts];
  Vec down_[kRows * kParts];
  std::array<double, 3> inverse_;
  const Site& site_;
};

// The best of the places offered. The first is not even measured until it has a rival.
class Contest {
 public:
  HWY_INLINE Contest(const Site& site, const int16_t* to, Shift first)
      : site_(site), to_(to), best_(first) {
    site.each(site.own(), [&](int i, const int16_t* at) HWY_ATTR { samples_[i] = load(at); });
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
    Products sum;
    Vec four = all(0);
    site_.each(site_.moved(to_, shift + Shift{kPhases / 2, kPhases / 2}),
               [&](int i, const int16_t* at) HWY_ATTR {
                 four = hn::Add(four, hn::Abs(hn::Sub(samples_[i], load(at))));
                 if (i % 4 < 3) return;
                 sum.add(four, all(1));
                 four = all(0);
               });
    return sum.total();
  }

  Vec samples_[kRows * kParts];
  const Site& site_;
  const int16_t* to_;
  Shift best_;
  Shift loser_;
  unsigned bar_ = 0;
  bool measured_ = false;
};

HWY_INLINE void explore(Contest& contest, SearchEffort effort) {
  for (int y = -4; y <= 4 && effort == SearchEffort::kWide; y += 2) {
    for (int x = -6; x <= 6; x += 2) contest.offer({x * kPhases, y * kPhases});
  }
  for (int step = 0; step < kMostWalk; ++step) {
    const Shift start = contest.best();
    for (const Shift move : {Shift{-kPhases, 0}, {kPhases, 0}, {0, -kPhases}, {0, kPhases}}) {
      contest.offer(start + move);
    }
    if (contest.best() == start) break;
  }
}

}  // namespace

HWY_FLATTEN void search_nodes(const WorkPlane& from, const WorkPlane& to,
                              const MotionField& guesses, int row, SearchEffort effort,
                              Shift* found) {
  constexpr int kReach = 2;  // In nodes: far enough to be across a moving edge.
  const Shift* above = guesses.clamped_row(row - kReach);
  const Shift* level = guesses.clamped_row(row);
  const Shift* below = guesses.clamped_row(row + kReach);
  const int16_t* origin = to.row(0);
  for (const WorkPlane* plane : {&from, &to})
    prefetch_strip(plane->row(row * kStrip), plane->stride());

  const int columns = guesses.columns();
  for (int column = 0; column < columns; ++column) {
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

HWY_FLATTEN void refine_nodes(const WorkPlane& from, int row, std::span<const NodeRow> rows) {
  const std::ptrdiff_t stride = from.stride();
  prefetch_strip(from.row(row * kStrip), stride);
  for (const NodeRow& each : rows) prefetch_strip(each.to + row * kStrip * stride, stride);
  for (int column = 0; column <= from.width() / kStrip; ++column) {
    const Site site(from, column, row);
    const Refiner refiner(site);
    for (const NodeRow& each : rows) {
      if (each.first_column == column % 2)
        each.nodes[column] = refiner.refined(each.to, each.nodes[column]);
    }
  }
}

}  // namespace scanline::cleaning::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::cleaning {

HWY_EXPORT(search_nodes);
HWY_EXPORT(refine_nodes);

void search_nodes(const WorkPlane& from, const WorkPlane& to, const MotionField& guesses, int row,
                  SearchEffort effort, Shift* found) {
  HWY_DYNAMIC_DISPATCH(search_nodes)(from, to, guesses, row, effort, found);
}

void refine_nodes(const WorkPlane& from, int row, std::span<const NodeRow> rows) {
  HWY_DYNAMIC_DISPATCH(refine_nodes)(from, row, rows);
}

}  // namespace scanline::cleaning
#endif
