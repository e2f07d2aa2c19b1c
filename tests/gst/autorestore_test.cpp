// autorestore. Its stepping is driven by made-up QoS events, and never by a clock.
#include "tests/support/chains.h"

namespace scanline::test {
namespace {

std::string tiny(const std::string& scan = kTopFirst, const std::string& rate = "25/1") {
  return video_caps("I420", 16, 8, scan, rate);
}

class AutoRestore : public testing::Test {
 protected:
  std::string quality() const {
    int value = 0;
    g_object_get(bin.get(), "current-quality", &value, nullptr);
    return value == 1 ? "best" : "fast";
  }

  // The sink reports on each frame before the next comes.
  void play(int frames, double proportion, GstClockTimeDiff lateness) {
    for (int index = 0; index < frames; ++index) {
      const GstClockTime time = out.empty() ? GST_SECOND : out.back()->pts + GST_SECOND / 50;
      gst_harness_push_upstream_event(
          harness.get(), gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, proportion, lateness, time));
      ASSERT_EQ(harness.push([](int, int, int) { return 90; }), GST_FLOW_OK);
      ++pushed;
      for (BufferPtr& buffer : harness.pull_all()) out.push_back(std::move(buffer));
    }
  }
  void play_late(int frames) { play(frames, 1.1, GST_MSECOND); }
  void play_early(int frames) { play(frames, 0.4, -5 * GST_MSECOND); }

  Harness harness{"autorestore", tiny()};
  gst::ObjectPtr<GstElement> bin{gst_harness_find_element(harness.get(), "autorestore")};
  std::vector<BufferPtr> out;
  int pushed = 0;
};

TEST_F(AutoRestore, StepsWithoutAChangeOfCapsLatencyOrPace) {
  play_early(30);
  const GstClockTime latency = gst_harness_query_latency(harness.get());
  const CapsPtr caps = harness.out_caps();
  while (gst::MessagePtr(gst_bus_pop(harness.bus())) != nullptr) continue;
  const auto expect_steady = [&](const char* wanted) {
    EXPECT_EQ(quality(), wanted);
    EXPECT_EQ(gst_harness_query_latency(harness.get()), latency);
    EXPECT_EQ(pushed * kFrame - out.size() * kFrame / 2, latency) << wanted;
    EXPECT_TRUE(gst_caps_is_equal(caps.get(), harness.out_caps().get()));
  };
  play_late(2);
  play_early(1);
  expect_steady("best");
  play_late(3);
  expect_steady("fast");
  play(80, 0.9, -GST_MSECOND);  // In time, with no room to spare.
  expect_steady("fast");
  play_early(51);
  expect_steady("best");
  EXPECT_FALSE(gst::MessagePtr(gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_LATENCY)));
  for (BufferPtr& buffer : harness.finish()) out.push_back(std::move(buffer));
  ASSERT_EQ(std::ssize(out), 2 * pushed);
  for (size_t index = 0; index < out.size(); ++index)
    ASSERT_EQ(out[index]->pts, index * kFrame / 2);
}

TEST_F(AutoRestore, AFailedStepUpIsNotSoonTriedAgain) {
  play_late(3);
  play_early(51);
  ASSERT_EQ(quality(), "best");
  play_late(3);
  play_early(190);
  EXPECT_EQ(quality(), "fast");
  play_early(11);
  EXPECT_EQ(quality(), "best");
}

TEST_F(AutoRestore, DropsFramesOnlyOnceItIsFast) {
  const auto dropped = [&] {
    return bool(gst::MessagePtr(gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_QOS)));
  };
  play_early(30);
  play(1, 3, 10 * GST_SECOND);
  EXPECT_EQ(quality(), "fast");
  EXPECT_FALSE(dropped());
  play(2, 3, 10 * GST_SECOND);
  EXPECT_TRUE(dropped());
}

TEST_F(AutoRestore, AStatedQualityStays) {
  harness.set("autorestore", "quality", "best");
  play_late(10);
  EXPECT_EQ(quality(), "best");
}

TEST_F(AutoRestore, SurvivesASeekAndNewCaps) {
  play_early(14);
  flush(harness);
  push_segment(harness, 0);
  for (int index = 0; index < 5; ++index) harness.push(woven(kScene, index));
  harness.set_caps(video_caps("Y41B", 48, 24, ""));
  EXPECT_EQ(harness.pull_all().size(), 10U);
  for (int index = 0; index < 12; ++index)
    ASSERT_EQ(harness.push(woven(kScene, index)), GST_FLOW_OK);
  EXPECT_EQ(harness.finish().size(), 24U);
  EXPECT_EQ(harness.out_info().finfo->format, GST_VIDEO_FORMAT_Y41B);
}

TEST(AutoRestoreCaps, DownstreamMayFixTheRate) {
  for (const auto& [in, wanted, frames] : {std::tuple{"30000/1001", "", 20},
                                           {"30000/1001", "30000/1001", 10},
                                           {"30000/1001", "24000/1001", 8},
                                           {"60/1", "", 10}}) {
    Harness harness("autorestore", tiny("", in),
                    *wanted != 0 ? std::string("video/x-raw,framerate=") + wanted : "");
    for (int index = 0; index < 10; ++index) harness.push(woven(kScene, index));
    // At the film's rate the last frame leaves whether or not its place has come.
    EXPECT_EQ(std::ssize(harness.finish()), frames + (frames == 8)) << in << " " << wanted;
  }
}

TEST(AutoRestoreCaps, GpuMemoryPassesWithOneWarning) {
  Harness harness("autorestore", tiny());
  gst_harness_set_src_caps_str(harness.get(),
                               "video/x-raw(memory:GLMemory),format=RGBA,width=16,"
                               "height=8,framerate=25/1,interlace-mode=interleaved");
  EXPECT_EQ(harness.push(BufferPtr(gst_buffer_new())), GST_FLOW_OK);
  EXPECT_EQ(harness.pull_all().size(), 1U);
  EXPECT_NE(harness.message(GST_MESSAGE_WARNING).find("GPU"), std::string::npos);
  EXPECT_EQ(harness.message(GST_MESSAGE_WARNING), "");
}

TEST(AutoRestoreCaps, ABadRepairIsNamed) {
  Harness harness("autorestore repair=polish", tiny());
  EXPECT_NE(harness.push(woven(kScene, 0)), GST_FLOW_OK);
  EXPECT_NE(harness.message().find("polish"), std::string::npos);
}

// Bottom field first, noisy, and labelled progressive.
TEST(AutoRestorePicture, IsRestoredWhateverTheFlagsUnlessTheOriginalIsAskedFor) {
  const Scene noisy = [](int c, int x, int y, int time) {
    return kScene(c, x, y, time) + scatter(c, x, y, time, 20) - 10;
  };
  const std::string caps = video_caps("GRAY8", 96, 64);
  const auto restored = run_scene("autorestore", caps, noisy, 8, 1);
  const auto plain = run_scene("linedouble mode=interlaced tff=bff", caps, noisy, 8, 1);
  const auto original = run_scene("autorestore show-original=true", caps, noisy, 8, 1);
  ASSERT_EQ(restored.size(), 16U);
  for (int field = 5; field < 12; field += 2) {
    EXPECT_GT(compare(restored[field], instant(kScene, field), 8).psnr(),
              compare(plain[field], instant(kScene, field), 8).psnr() + 2);
    EXPECT_EQ(compare(original[field], woven(noisy, field / 2, 1)).worst, 0);
  }
}

}  // namespace
}  // namespace scanline::test
