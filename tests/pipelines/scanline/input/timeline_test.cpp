// Joining the parts of a stream, and leaving alone what is no jump.
#include "pipelines/scanline/input/timeline.h"

#include <gtest/gtest.h>

#include <array>
#include <functional>

namespace scanline::command {
namespace {

constexpr Time kStep = 40 * kMillisecond;
constexpr int kCount = 300;

struct Result {
  std::array<std::vector<Time>, 2> times;
  int joins = 0;
};

// Two tracks, the second stored five packets late. error(track, n) is added to each stamp.
Result run(const std::function<Time(int, int)>& error) {
  Timeline timeline;
  Result result;
  const auto collect = [&] {
    result.joins += timeline.take_join().has_value();
    while (const PacketPtr packet = timeline.take())
      result.times[packet->stream_index].push_back(packet->pts);
  };
  for (int place = 0; place < kCount + 5; ++place) {
    for (const int track : {0, 1}) {
      const int n = place - 5 * track;
      if (n < 0 || n >= kCount) continue;
      PacketPtr packet = new_packet();
      packet->stream_index = track;
      packet->pts = packet->dts = n * kStep + error(track, n);
      packet->duration = kStep;
      timeline.add(std::move(packet), true);
      collect();
    }
  }
  timeline.finish();
  collect();
  return result;
}

TEST(Timeline, JoinsAJumpOfEveryTrackWithNoGap) {
  for (const Time jump : {-600 * kSecond, -kSecond, 11 * kSecond, 600 * kSecond}) {
    const Result result = run([&](int, int n) { return n >= 100 ? jump : 0; });
    EXPECT_EQ(result.joins, 1) << jump;
    for (const std::vector<Time>& times : result.times) {
      ASSERT_EQ(times.size(), kCount);
      for (int n = 0; n < kCount; ++n) ASSERT_EQ(times[n], n * kStep) << jump;
    }
  }
}

TEST(Timeline, LeavesLostSignalItsLength) {
  const Result result = run([](int, int n) { return n >= 100 ? 4 * kSecond : 0; });
  EXPECT_EQ(result.joins, 0);
  EXPECT_EQ(result.times[1].back(), (kCount - 1) * kStep + 4 * kSecond);
}

TEST(Timeline, TakesNoStrayStampsForAJump) {
  for (const Time stray : {-600'000, -1456, -364, 364, 1456, 5825, 600'000}) {
    for (const int length : {1, 7}) {
      const Result result = run([&](int track, int n) {
        return track == 1 && n >= 100 && n < 100 + length ? stray * kMillisecond : 0;
      });
      EXPECT_EQ(result.joins, 0) << stray << " for " << length;
      ASSERT_EQ(result.times[1].size(), kCount);
      for (int n = 100 + length; n < kCount; ++n) ASSERT_EQ(result.times[1][n], n * kStep) << stray;
    }
  }
}

TEST(Timeline, LeavesOneTracksOwnOverlapToItsClock) {
  const Result result = run([](int track, int n) { return track == 1 && n >= 100 ? -kSecond : 0; });
  EXPECT_EQ(result.joins, 0);
  EXPECT_EQ(result.times[1].back(), (kCount - 1) * kStep - kSecond);
}

}  // namespace
}  // namespace scanline::command
