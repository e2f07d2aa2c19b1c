// The search, the tracker and the warp, on each target that this machine has.
#include <gtest/gtest.h>

#include <numbers>

#include "common/motion/reference_cache.h"
#include "common/motion/tracker.h"
#include "common/motion/warp.h"
#include "tests/support/targets.h"
#include "tests/support/work_planes.h"

namespace scanline::motion {
namespace {

using MotionKernels = test::OnEachTarget;
SCANLINE_ON_EACH_TARGET(MotionKernels);

double lanczos_sample(const WorkPlane& plane, double x, double y, int lobes) {
  const auto kernel = [&](double t) {
    const double angle = std::numbers::pi * t;
    return t == 0 ? 1 : lobes * std::sin(angle) * std::sin(angle / lobes) / (angle * angle);
  };
  double sum = 0;
  double weights = 0;
  for (int j = static_cast<int>(std::floor(y)) - lobes + 1; j <= y + lobes; ++j) {
    for (int i = static_cast<int>(std::floor(x)) - lobes + 1; i <= x + lobes; ++i) {
      const double weight = kernel(i - x) * kernel(j - y);
      sum += weight *
             plane.row(std::clamp(j, 0, plane.height() - 1))[std::clamp(i, 0, plane.width() - 1)];
      weights += weight;
    }
  }
  return sum / weights;
}

TEST_P(MotionKernels, TheWarpFadesFromTheNodeAboveEachBlockToTheOneBelow) {
  const WorkPlane from = wild_plane(1);
  WorkPlane out = wild_plane(2);
  MotionField motion;
  SearchPlane like;
  like.cover(from.width(), from.height());
  motion.cover(like);
  std::mt19937 random(1);
  for (int row = 0; row < motion.rows(); ++row) {
    for (int column = 0; column < motion.columns(); ++column) {
      const Shift any = {static_cast<int>(random() % 80) - 120 * (row % 2),
                         static_cast<int>(random() % 200) - 100};
      motion.row(row)[column] = column == 3 ? Shift{32, -16} : column == 4 ? Shift{5, 9} : any;
    }
  }
  for (const int lobes : {2, 3}) {
    const int first_column = lobes % 2;
    warp_strip({&from, &motion, first_column, {}, lobes}, kStrip, out.row(kStrip));
    for (int y = kStrip; y < 2 * kStrip; ++y) {
      for (int x = 0; x < from.width(); ++x) {
        const int column = first_column == 1 ? x / kRun * 2 + 1 : (x + kStrip) / kRun * 2;
        const auto moved = [&](int row) {
          const Shift shift = motion.at(column, row);
          return std::clamp<double>(
              lanczos_sample(from, x + 1.0 * shift.x / kPhases, y + 1.0 * shift.y / kPhases, lobes),
              0, kWhite);
        };
        ASSERT_NEAR(out.row(y)[x], std::lerp(moved(1), moved(2), (y + 0.5) / kStrip - 1), 5)
            << x << ", " << y;
      }
    }
  }
}

TEST_P(MotionKernels, TheTrackerFindsAPanInNoiseToAFifthOfASample) {
  std::array<Reference, 7> pictures;
  ReferenceWindow window;
  PerSlot<WorkPlane> scratch;
  for (int time = 0; time < 7; ++time) {
    pictures[time].read(pan().frames[time].picture, Rows::kAll, Workers(), scratch);
    window[time] = &pictures[time];
  }
  Tracker tracker;
  const auto neighbours = tracker.follow(window, Workers());
  ASSERT_EQ(neighbours.size(), 6);
  for (const Neighbour& each : neighbours) {
    const auto time = static_cast<double>(each.picture - &pictures[kMaxRadius]);
    EXPECT_EQ(each.distance, std::abs(time));
    for (int row = 3; row < 10; ++row) {
      for (int column = 4 + each.first_column; column < 15; column += 2) {
        ASSERT_NEAR(each.motion->at(column, row).x, Pan::kAcross * time * kPhases, kPhases / 5.0)
            << time;
        ASSERT_NEAR(each.motion->at(column, row).y, Pan::kDown * time * kPhases, kPhases / 5.0)
            << time;
      }
    }
  }
}

TEST_P(MotionKernels, AFieldWarpedAlongWhatWasFoundDiffersByItsNoiseAlone) {
  const std::array frames = {&pan().frames[0], &pan().frames[1]};
  ReferenceCache cache;
  const Reference& from = cache.get(*frames[0], Rows::kOdd, frames, Workers());
  const Reference& to = cache.get(*frames[1], Rows::kOdd, frames, Workers());
  MotionField found;
  Searcher().search(from, to, found, Workers());
  WorkPlane warped;
  warp_plane({&to.plane(0), &found, 0, {}, 3}, warped, Workers());
  double squares = 0;
  for (int y = 8; y < 40; ++y) {
    for (int x = 16; x < 128; ++x)
      squares += std::pow(warped.row(y)[x] - from.plane(0).row(y)[x], 2);
  }
  // Each has noise of nine equally likely values, whose variance is 80 / 12.
  EXPECT_LT(squares / (32 * 112 * kCode * kCode), 1.2 * 2 * 80 / 12);
}

}  // namespace
}  // namespace scanline::motion
