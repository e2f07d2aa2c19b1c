#include "common/base/workers.h"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <stdexcept>
#include <thread>

#include "common/picture/picture.h"

namespace scanline {
namespace {

TEST(Workers, EachJobRunsOnceAndAloneInItsSlotWhileOtherLoopsShareThePool) {
  const auto loops = [](int threads) {
    for (int count = 0; count < 200; ++count) {
      std::vector<int> runs(count);
      std::vector<std::atomic<int>> inside(threads);
      Workers(threads).run(count, [&](int index, int slot) {
        EXPECT_EQ(++inside.at(slot), 1);
        ++runs[index];
        std::this_thread::yield();
        --inside[slot];
      });
      ASSERT_EQ(runs, std::vector(count, 1));
    }
  };
  const std::jthread other(loops, 5);
  loops(3);
}

TEST(Workers, EachThreadStartsOnItsOwnPartAndTakesOverFromASlowOne) {
  std::latch both_started(2);
  std::latch rest_done(9);
  std::array<std::vector<int>, 2> done;
  Workers(2).run(10, [&](int index, int slot) {
    if (done[slot].empty()) both_started.arrive_and_wait();
    done[slot].push_back(index);
    slot == 1 ? rest_done.wait() : rest_done.count_down();
  });
  EXPECT_EQ(done[0], (std::vector{0, 1, 2, 3, 4, 9, 8, 7, 6}));
  EXPECT_EQ(done[1], std::vector{5});
}

TEST(Workers, AJobsExceptionReachesTheCaller) {
  for (const int failing : {0, 7}) {
    const auto job = [&](int index, int /*slot*/) {
      if (index == failing) throw std::range_error("job");
    };
    EXPECT_THROW(Workers(3).run(8, job), std::range_error);
  }
}

TEST(Workers, BandsCoverEachRowOfEachPlaneOnce) {
  for (int height = 1; height < 100; ++height) {
    const PictureFormat format{ColourModel::kYuv, 8, height, 4, 8, 1, 1};
    std::array<std::vector<int>, 4> visits;
    for (int p = 0; p < 4; ++p) visits[p].resize(format.plane_height(p));
    for_plane_bands(format, 8, Workers(2), [&](int p, int begin, int end, int /*slot*/) {
      EXPECT_TRUE(begin % 8 == 0 && end - begin <= 8);
      for (int y = begin; y < end; ++y) ++visits[p].at(y);
    });
    for (const std::vector<int>& rows : visits) ASSERT_EQ(rows, std::vector(rows.size(), 1));
  }
}

}  // namespace
}  // namespace scanline
