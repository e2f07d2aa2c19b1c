// Counts, times, seeks, latency and metas, for every filter.
#include <gst/controller/controller.h>

#include "tests/support/chains.h"

namespace scanline::test {
namespace {

// Frame `index` of the scene, at its time, in any order.
BufferPtr frame_at(Harness& harness, int index) {
  BufferPtr buffer = harness.frame(woven(kScene, index));
  buffer->pts = index * kFrame;
  return buffer;
}

void expect_unbroken(const std::vector<BufferPtr>& out, GstClockTime start, GstClockTime end) {
  for (const BufferPtr& buffer : out) {
    ASSERT_EQ(buffer->pts, start);
    start += buffer->duration;
  }
  EXPECT_EQ(start, end);
}

class Streaming : public testing::TestWithParam<Chain> {
 protected:
  const Chain& chain = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Filters, Streaming, testing::ValuesIn(kChains), chain_name);

// Those that keep their input's rate.
class OwnRate : public Streaming {};
INSTANTIATE_TEST_SUITE_P(Filters, OwnRate, testing::ValuesIn(chains_where([](const Chain& c) {
                           return !c.composite;
                         })),
                         chain_name);

TEST_P(Streaming, EveryFrameLeavesAtItsTime) {
  for (const std::string scan :
       {"", kTopFirst, "interlace-mode=mixed", "interlace-mode=alternate"}) {
    for (const int count : {1, 3}) {
      SCOPED_TRACE(scan + " x" + std::to_string(count));
      const int parts = scan.ends_with("alternate") ? 2 : 1;
      Harness harness(chain.launch, small_caps(scan));
      for (int index = 0; index < count * parts; ++index) {
        BufferPtr buffer = harness.frame(woven(kScene, index));
        if (scan.ends_with("mixed") && index != 1)
          GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED);
        ASSERT_EQ(harness.push(std::move(buffer)), GST_FLOW_OK) << harness.message();
      }
      const auto out = harness.finish();
      const bool fields_out =
          harness.out_info().interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
      EXPECT_EQ(std::ssize(out), fields_out     ? 2 * count
                                 : scan.empty() ? count
                                                : chain.outputs(count));
      expect_unbroken(out, 0, count * kFrame);
    }
  }
}

// Sets `mode` on every element that has such a value. Says whether any has.
bool set_mode(Harness& harness, const char* nick) {
  bool any = false;
  for (const GList* each = GST_BIN_CHILDREN(harness.get()->element); each; each = each->next) {
    const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(each->data), "mode");
    if (spec == nullptr || !G_IS_PARAM_SPEC_ENUM(spec) ||
        g_enum_get_value_by_nick(G_PARAM_SPEC_ENUM(spec)->enum_class, nick) == nullptr) {
      continue;
    }
    gst_util_set_object_arg(G_OBJECT(each->data), "mode", nick);
    any = true;
  }
  return any;
}

// As an uncompressed AVI's are. A converter fills the mode in from what the filter offers.
TEST_P(Streaming, CapsNeedNoInterlaceMode) {
  for (const std::string mode : {"", "interlaced", "detect"}) {
    for (const char* format : {"UYVY", "RGB16"}) {
      Harness harness(std::string("videoconvert ! ") + chain.launch, video_caps("I420", 32, 24));
      if (!mode.empty() && !set_mode(harness, mode.c_str())) continue;
      harness.set_caps(video_caps(format, 32, 24));
      ASSERT_EQ(harness.push(frame_at(harness, 0)), GST_FLOW_OK) << mode << " " << format;
      expect_unbroken(harness.finish(), 0, kFrame);
    }
  }
}

TEST_P(Streaming, TheLatencyQueryGivesTheTrueDelay) {
  Harness harness(chain.launch, small_caps());
  int pushed = 0;
  while (pushed < 9 && harness.pull_all().empty()) harness.push(woven(kScene, pushed++));
  EXPECT_EQ(pushed - 1, chain.frames_ahead);
  EXPECT_EQ(gst_harness_query_latency(harness.get()), chain.frames_ahead * kFrame);
}

TEST_P(Streaming, HeldFramesLeaveBeforeNewCaps) {
  Harness harness(chain.launch, small_caps());
  for (int index = 0; index < 2; ++index) harness.push(frame_at(harness, index));
  harness.set_caps(video_caps("Y444_10LE", 48, 20, "interlace-mode=interleaved"));
  for (int index = 2; index < 4; ++index)
    ASSERT_EQ(harness.push(frame_at(harness, index)), GST_FLOW_OK);
  const auto out = harness.finish();
  ASSERT_EQ(std::ssize(out), chain.outputs(4));
  expect_unbroken(out, 0, 4 * kFrame);
  EXPECT_EQ(gst_buffer_get_size(out.back().get()), harness.out_info().size);
  EXPECT_EQ(gst_buffer_get_size(out[0].get()),
            gst_buffer_get_size(out[chain.outputs(2) - 1].get()));
}

TEST_P(Streaming, ASeekLeavesNothingBehind) {
  Harness used(chain.launch, small_caps());
  Harness fresh(chain.launch, small_caps());
  for (int index = 0; index < 3; ++index) used.push(frame_at(used, index));
  flush(used);
  for (Harness* harness : {&used, &fresh}) {
    push_segment(*harness, 21 * kFrame);
    for (int index = 21; index < 23; ++index) harness->push(frame_at(*harness, index));
  }
  const auto after = used.finish();
  const auto wanted = fresh.finish();
  ASSERT_EQ(after.size(), wanted.size());
  expect_unbroken(after, 21 * kFrame, 23 * kFrame);
  for (size_t i = 0; i < after.size(); ++i)
    EXPECT_TRUE(bytes_of(after[i]) == bytes_of(wanted[i])) << i;
}

TEST_P(OwnRate, ASeekGivesTheFramesOfStraightPlay) {
  constexpr int kEnd = 60;
  const auto last_from = [&](int first) {
    Harness harness(chain.launch, small_caps());
    push_segment(harness, first * kFrame);
    for (int index = first; index < kEnd; ++index) harness.push(frame_at(harness, index));
    return bytes_of(harness.finish().back());
  };
  EXPECT_TRUE(last_from(0) == last_from(7));
}

TEST_P(Streaming, ReversePlayRunsBackwards) {
  Harness backward(chain.launch, small_caps());
  push_segment(backward, 0, -1, 4 * kFrame);
  for (int index = 3; index >= 0; --index) {
    BufferPtr buffer = frame_at(backward, index);
    if (index % 2 != 0) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    backward.push(std::move(buffer));
  }
  auto out = backward.finish();
  std::reverse(out.begin(), out.end());
  ASSERT_EQ(std::ssize(out), chain.outputs(4));
  expect_unbroken(out, 0, 4 * kFrame);
  if (std::string(chain.launch).find("adaptpeak") != std::string::npos)
    return;  // Its gain has a past.
  Harness forward(chain.launch, small_caps());
  for (int index = 0; index < 4; ++index) forward.push(frame_at(forward, index));
  const auto wanted = forward.finish();
  for (size_t i = 0; i < out.size(); ++i) EXPECT_TRUE(bytes_of(out[i]) == bytes_of(wanted[i])) << i;
}

TEST_P(OwnRate, TimesRiseWhateverTheInputLacks) {
  for (const char* rate : {"25/1", "0/1"}) {
    Harness harness(chain.launch, small_caps(kTopFirst, rate));
    const std::vector<int> milliseconds = {0, 40, -1, 130, 135, 2000, 2040};
    for (const int time : milliseconds) {
      BufferPtr buffer = harness.frame(woven(kScene, 0));
      buffer->pts = time < 0 ? GST_CLOCK_TIME_NONE : time * GST_MSECOND;
      buffer->duration = GST_CLOCK_TIME_NONE;
      ASSERT_EQ(harness.push(std::move(buffer)), GST_FLOW_OK);
    }
    const auto out = harness.finish();
    ASSERT_EQ(std::ssize(out), chain.outputs(7));
    for (size_t i = 1; i < out.size(); ++i)
      EXPECT_GT(out[i]->pts, out[i - 1]->pts) << rate << " " << i;
    EXPECT_EQ(out[chain.outputs(6)]->pts, 2040 * GST_MSECOND);
  }
}

TEST_P(Streaming, LateFramesAreDroppedButTimesAndCaptionsKept) {
  Harness harness(chain.launch, small_caps());
  gst_harness_push_upstream_event(harness.get(),
                                  gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, 2 * kFrame, 0));
  for (uint8_t index = 0; index < 4; ++index) {
    BufferPtr buffer = frame_at(harness, index);
    const std::array<uint8_t, 2> pair = {index, 0x80};
    gst_buffer_add_video_caption_meta(buffer.get(), GST_VIDEO_CAPTION_TYPE_CEA608_RAW, pair.data(),
                                      2);
    gst_buffer_add_reference_timestamp_meta(
        buffer.get(), CapsPtr(gst_caps_new_empty_simple("timestamp/x-test")).get(), index, 0);
    harness.push(std::move(buffer));
  }
  const auto out = harness.finish();
  expect_unbroken(out, 2 * kFrame, 4 * kFrame);
  std::vector<int> captions;
  for (const BufferPtr& buffer : out) {
    gpointer state = nullptr;
    while (GstMeta* meta = gst_buffer_iterate_meta_filtered(buffer.get(), &state,
                                                            GST_VIDEO_CAPTION_META_API_TYPE)) {
      captions.push_back(reinterpret_cast<GstVideoCaptionMeta*>(meta)->data[0]);
    }
    const auto* stamp = gst_buffer_get_reference_timestamp_meta(buffer.get(), nullptr);
    ASSERT_NE(stamp, nullptr);
    EXPECT_EQ(stamp->timestamp, buffer->pts / kFrame);
  }
  EXPECT_EQ(captions, (std::vector{0, 1, 2, 3}));
}

TEST_P(OwnRate, DropFrameTimecodeIsRenumbered) {
  Harness harness(chain.launch, small_caps(kTopFirst, "30000/1001"));
  for (const auto& [minute, second, frame] : {std::tuple{0, 59, 29}, {1, 0, 2}}) {
    BufferPtr buffer = harness.frame(woven(kScene, 0));
    gst_buffer_add_video_time_code_meta_full(buffer.get(), 30000, 1001, nullptr,
                                             GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME, 0, minute,
                                             second, frame, 0);
    harness.push(std::move(buffer));
  }
  std::string codes;
  for (const BufferPtr& buffer : harness.finish()) {
    const auto* meta = gst_buffer_get_video_time_code_meta(buffer.get());
    codes += meta == nullptr ? "none "
                             : gst::take_string(gst_video_time_code_to_string(&meta->tc)) + " ";
  }
  EXPECT_EQ(codes, chain.field_rate ? "00:00:59;58 00:00:59;59 00:01:00;04 00:01:00;05 "
                                    : "00:00:59;29 00:01:00;02 ");
}

TEST_P(Streaming, APoolOfOneBufferNeverStarves) {
  Harness harness(chain.launch, small_caps());
  const gst::ObjectPtr<GstBufferPool> pool(gst_buffer_pool_new());
  GstStructure* config = gst_buffer_pool_get_config(pool.get());
  gst_buffer_pool_config_set_params(config, nullptr, video_info(small_caps()).size, 1, 1);
  gst_buffer_pool_set_config(pool.get(), config);
  gst_buffer_pool_set_active(pool.get(), TRUE);
  Harness plain(chain.launch, small_caps());
  for (int index = 0; index < 3; ++index) {
    GstBuffer* pooled = nullptr;
    GstBufferPoolAcquireParams no_waiting{.flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT};
    ASSERT_EQ(gst_buffer_pool_acquire_buffer(pool.get(), &pooled, &no_waiting), GST_FLOW_OK);
    BufferPtr buffer = frame_at(plain, index);
    gst_buffer_fill(pooled, 0, bytes_of(buffer).data(), gst_buffer_get_size(pooled));
    gst_buffer_copy_into(pooled, buffer.get(), GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
    harness.push(BufferPtr(pooled));
    plain.push(std::move(buffer));
  }
  EXPECT_TRUE(bytes_of(harness.finish().back()) == bytes_of(plain.finish().back()));
  gst_buffer_pool_set_active(pool.get(), FALSE);
}

TEST(Timing, AnHourWithoutTimestampsDoesNotDrift) {
  constexpr int kFrames = 107892;
  Harness harness("linedouble method=weave", video_caps("GRAY8", 2, 2, kTopFirst, "30000/1001"));
  gst_harness_set_drop_buffers(harness.get(), TRUE);
  for (int index = 0; index < kFrames; ++index)
    harness.push(BufferPtr(gst_buffer_new_allocate(nullptr, 8, nullptr)));
  gst_harness_set_drop_buffers(harness.get(), FALSE);
  harness.push(BufferPtr(gst_buffer_new_allocate(nullptr, 8, nullptr)));
  EXPECT_EQ(harness.finish().at(0)->pts, kFrames * 1001 * GST_SECOND / 30000);
}

// The field that each output of a bob shows: top fields are 0 and bottom fields 1, plus 10 a frame.
std::vector<int> fields_shown(const std::string& scan, const std::vector<guint>& flags) {
  Harness harness("linedouble method=bob", video_caps("GRAY8", 4, 4, scan));
  const bool alternate = scan.ends_with("alternate");
  for (int index = 0; index < std::ssize(flags); ++index) {
    BufferPtr buffer =
        harness.frame([&](int, int, int y) { return 10 * index + (alternate ? 0 : y % 2); });
    GST_BUFFER_FLAGS(buffer.get()) = flags[index];
    buffer->pts = buffer->duration = GST_CLOCK_TIME_NONE;
    harness.push(std::move(buffer));
  }
  const auto out = harness.finish();
  expect_unbroken(out, 0, out.size() * kFrame / 2);
  std::vector<int> shown;
  shown.reserve(out.size());
  for (const BufferPtr& buffer : out) shown.push_back(bytes_of(buffer)[0]);
  return shown;
}

TEST(Fields, FlagsSayWhichAreShown) {
  constexpr guint kTop = GST_VIDEO_BUFFER_FLAG_TFF;
  constexpr guint kRepeat = GST_VIDEO_BUFFER_FLAG_RFF;
  constexpr guint kOne = GST_VIDEO_BUFFER_FLAG_ONEFIELD;
  const std::string woven_fields = "interlace-mode=interleaved";
  EXPECT_EQ(fields_shown(woven_fields, {kTop, 0}), (std::vector{0, 1, 11, 10}));
  EXPECT_EQ(fields_shown(woven_fields, {kTop | kRepeat, 0}), (std::vector{0, 1, 0, 11, 10}));
  EXPECT_EQ(fields_shown(woven_fields, {kTop | kOne, kOne, kTop}), (std::vector{0, 11, 20, 21}));
  EXPECT_EQ(fields_shown(kTopFirst, {0, 0}), (std::vector{0, 1, 10, 11}));
  // One field a buffer, with a bottom field lost and then a top one.
  EXPECT_EQ(
      fields_shown("interlace-mode=alternate", {kTop | kOne, kTop | kOne, kOne, kOne, kTop | kOne}),
      (std::vector{0, 10, 20, 30, 40}));
}

TEST(Fields, OneABufferGivesTheSamePicturesAsWoven) {
  Harness fields("linedouble", video_caps("Y444", 32, 24, "interlace-mode=alternate"));
  for (int time = 0; time < 6; ++time)
    fields.push([&](int c, int x, int y) { return kScene(c, x, 2 * y + time % 2, time); });
  EXPECT_TRUE(fields.finish_images() ==
              run_scene("linedouble", video_caps("Y444", 32, 24, kTopFirst), kScene, 3));
}

TEST(Passthrough, ProgressiveFramesKeepTheirMemory) {
  for (const char* launch : {"linedouble", "stillgroup"}) {
    for (const char* scan : {"", "interlace-mode=mixed"}) {
      Harness harness(launch, small_caps(scan));
      BufferPtr buffer = frame_at(harness, 0);
      const GstMemory* memory = gst_buffer_peek_memory(buffer.get(), 0);
      harness.push(std::move(buffer));
      EXPECT_EQ(gst_buffer_peek_memory(harness.pull_all().at(0).get(), 0), memory)
          << launch << scan;
    }
  }
}

TEST(Passthrough, UntreatedVideoStaysLabelledInterlaced) {
  const std::string gpu =
      "video/x-raw(memory:GLMemory),format=RGBA,width=32,height=24,framerate=25/"
      "1,interlace-mode=interleaved";
  for (const auto& [launch, in] : {std::pair{"linedouble mode=disabled", small_caps()},
                                   {"linedouble", gpu},
                                   {"adaptpeak", gpu},
                                   {"stillgroup", gpu}}) {
    Harness harness(launch, in);
    EXPECT_EQ(harness.push(frame_at(harness, 0)), GST_FLOW_OK);
    EXPECT_EQ(harness.pull_all().size(), 1U);
    EXPECT_EQ(harness.out_info().interlace_mode, GST_VIDEO_INTERLACE_MODE_INTERLEAVED);
  }
  Harness strict("linedouble mode=auto-strict", gpu);
  EXPECT_EQ(strict.push(frame_at(strict, 0)), GST_FLOW_NOT_NEGOTIATED);
}

TEST(Properties, AChangeOfPlanLosesNoFrame) {
  Harness harness("linedouble", small_caps());
  const std::vector<std::pair<const char*, const char*>> changes = {
      {"method", "bob"},      {"method", "motion"},     {"mode", "disabled"},
      {"mode", "auto"},       {"fields", "top"},        {"output", "interlaced"},
      {"lookahead", "false"}, {"output", "progressive"}};
  int index = 0;
  for (const auto& [name, value] : changes) {
    for (int twice = 0; twice < 2; ++twice)
      ASSERT_EQ(harness.push(frame_at(harness, index++)), GST_FLOW_OK);
    harness.set("linedouble", name, value);
  }
  expect_unbroken(harness.finish(), 0, index * kFrame);
}

TEST(Properties, AControllerActsOnEachFrameAtItsOwnTime) {
  Harness harness("stillgroup method=aperture", video_caps("GRAY8", 8, 8, kTopFirst));
  const gst::ObjectPtr<GstElement> element(gst_harness_find_element(harness.get(), "stillgroup"));
  const gst::ObjectPtr<GstControlSource> ramp(gst_interpolation_control_source_new());
  g_object_set(ramp.get(), "mode", GST_INTERPOLATION_MODE_LINEAR, nullptr);
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(ramp.get()), 0, 0);
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(ramp.get()), 4 * kFrame, 1);
  gst_object_add_control_binding(
      GST_OBJECT(element.get()),
      gst_direct_control_binding_new_absolute(GST_OBJECT(element.get()), "q", ramp.get()));
  for (int index = 0; index < 5; ++index)
    harness.push([](int, int, int y) { return y % 2 == 0 ? 200 : 40; });
  int wanted = 40;  // B + q (A - B).
  for (const Image& image : harness.finish_images())
    EXPECT_EQ(image.at(0, 0, 3), std::exchange(wanted, wanted + 40));
}

}  // namespace
}  // namespace scanline::test
