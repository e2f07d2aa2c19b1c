#include <gst/video/video.h>
#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <future>
#include <numeric>

#include "gst/shared/handles.h"
#include "tests/support/captures.h"

namespace scanline::test {
namespace {

using gst::BufferPtr;
using gst::ObjectPtr;
using Numbers = std::vector<int>;

constexpr int kFrames = 20;
constexpr GstClockTime kPatience = 30 * GST_SECOND;
constexpr auto kFlush = GstSeekFlags(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE);
constexpr const char* kBothPads =
    " name=demux demux.video ! queue ! fakesink name=video demux.audio ! queue ! fakesink "
    "name=audio";

gint64 start_of(int frame) { return frame * 1001 * GST_SECOND / 30000; }
Numbers counting(int from, int end) {
  Numbers numbers(end - from);
  std::iota(numbers.begin(), numbers.end(), from);
  return numbers;
}

class TbcDemux : public ::testing::Test {
 protected:
  TbcDemux() {
    folder.write("a.tbc", numbered_fields(2 * kFrames));
    folder.write("a.tbc.json", tiny_sidecar(field_list(alternating(kFrames))));
    folder.write("a.pcm", counting_sound(29430));
  }
  ~TbcDemux() override { stop(); }

  void stop() {
    if (pipeline) gst_element_set_state(pipeline.get(), GST_STATE_NULL);
    video.clear();
    audio.clear();
  }
  ObjectPtr<GstElement> find(const char* name) const {
    return ObjectPtr<GstElement>(gst_bin_get_by_name(GST_BIN(pipeline.get()), name));
  }
  bool reaches(GstState state) const {
    gst_element_set_state(pipeline.get(), state);
    return gst_element_get_state(pipeline.get(), nullptr, nullptr, kPatience) ==
           GST_STATE_CHANGE_SUCCESS;
  }

  // Prerolls a source of a.tbc followed by `rest`. What the sinks render is kept.
  bool start(const std::string& rest) {
    stop();
    pipeline.reset(GST_ELEMENT(
        gst_object_ref_sink(gst_parse_launch(("filesrc name=file ! " + rest).c_str(), nullptr))));
    g_object_set(find("file").get(), "location", folder.path("a.tbc").c_str(), nullptr);
    const auto keep = +[](GstElement*, GstBuffer* buffer, GstPad*, std::vector<BufferPtr>* kept) {
      kept->emplace_back(gst_buffer_copy_deep(buffer));
    };
    for (const auto& [name, kept] : {std::pair("video", &video), {"audio", &audio}}) {
      if (const auto sink = find(name)) {
        g_object_set(sink.get(), "signal-handoffs", TRUE, nullptr);
        g_signal_connect(sink.get(), "handoff", G_CALLBACK(keep), kept);
      }
    }
    return reaches(GST_STATE_PAUSED);
  }

  gst::MessagePtr next_message(int types, GstClockTime patience = kPatience) const {
    return gst::MessagePtr(gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline.get()), patience,
                                                      GstMessageType(types)));
  }
  // Plays to the end, and gives the number of each frame rendered.
  Numbers play(GstMessageType ending = GST_MESSAGE_EOS) {
    gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
    const auto last = next_message(GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_SEGMENT_DONE);
    EXPECT_TRUE(last && last->type == ending);
    Numbers numbers;
    if (ending == GST_MESSAGE_EOS) {
      for (const BufferPtr& buffer : video) numbers.push_back(number_of(buffer.get()));
    }
    return numbers;
  }
  static int number_of(GstBuffer* frame) {
    uint16_t sample = 0;
    gst_buffer_extract(frame, 0, &sample, 2);
    return (sample - kFieldZero) / 2;
  }
  std::string heard() const {
    std::string bytes;
    for (const BufferPtr& buffer : audio) {
      const size_t size = gst_buffer_get_size(buffer.get());
      bytes.resize(bytes.size() + size);
      gst_buffer_extract(buffer.get(), 0, &bytes[bytes.size() - size], size);
    }
    return bytes;
  }
  bool seek(double rate, int flags, gint64 from, gint64 to = -1,
            GstFormat format = GST_FORMAT_TIME) const {
    return gst_element_seek(pipeline.get(), rate, format, GstSeekFlags(flags), GST_SEEK_TYPE_SET,
                            from, GST_SEEK_TYPE_SET, to) != FALSE;
  }
  gint64 duration() const {
    gint64 time = -1;
    gst_element_query_duration(pipeline.get(), GST_FORMAT_TIME, &time);
    return time;
  }

  Folder folder;
  ObjectPtr<GstElement> pipeline;
  std::vector<BufferPtr> video;
  std::vector<BufferPtr> audio;
};

TEST_F(TbcDemux, PulledOrPushedEveryFrameAndSampleLeavesOnTime) {
  for (const std::string before : {"", "queue ! "}) {
    ASSERT_TRUE(start(before + "tbcdemux" + kBothPads));
    EXPECT_EQ(duration(), start_of(kFrames));
    ASSERT_EQ(play(), counting(0, kFrames));
    for (int n = 0; n < kFrames; ++n) {
      EXPECT_EQ(video[n]->pts, start_of(n));
      EXPECT_EQ(video[n]->pts + video[n]->duration, start_of(n + 1));
      EXPECT_EQ(GST_BUFFER_IS_DISCONT(video[n].get()), n == 0);
      EXPECT_NEAR(audio.at(n)->pts, start_of(n), GST_SECOND / 44100.0);
    }
    EXPECT_TRUE(heard() == folder.read("a.pcm"));
  }
}

TEST_F(TbcDemux, PlaysWithTheSoundUnlinkedAndAgainAfterStopping) {
  ASSERT_TRUE(start("tbcdemux name=demux ! fakesink name=video"));
  EXPECT_EQ(play(), counting(0, kFrames));
  stop();
  g_signal_connect(find("demux").get(), "pad-added",
                   G_CALLBACK(+[](GstElement*, GstPad* pad, GstElement* sink) {
                     gst_pad_link(pad, GST_PAD(sink->sinkpads->data));
                   }),
                   find("video").get());
  EXPECT_EQ(play(), counting(0, kFrames));
}

TEST_F(TbcDemux, PausedSeeksPrerollTheExactFrame) {
  ASSERT_TRUE(start(std::string("tbcdemux") + kBothPads));
  for (const auto& [format, target, want] : {std::tuple(GST_FORMAT_TIME, start_of(7), 7),
                                             {GST_FORMAT_TIME, start_of(7) - GST_MSECOND, 6},
                                             {GST_FORMAT_TIME, start_of(19) + GST_MSECOND, 19},
                                             {GST_FORMAT_DEFAULT, 11, 11},
                                             {GST_FORMAT_TIME, 0, 0}}) {
    ASSERT_TRUE(seek(1, kFlush, target, -1, format));
    ASSERT_TRUE(reaches(GST_STATE_PAUSED));
    GstSample* sample = nullptr;
    g_object_get(find("video").get(), "last-sample", &sample, nullptr);
    ASSERT_NE(sample, nullptr);
    EXPECT_EQ(number_of(gst_sample_get_buffer(sample)), want);
    gst_sample_unref(sample);
  }
  ASSERT_TRUE(seek(1, kFlush, G_MAXINT64));
  EXPECT_EQ(play(), Numbers{});
}

TEST_F(TbcDemux, ASeekWithAStopGivesJustThoseFramesAndSamples) {
  ASSERT_TRUE(start(std::string("tbcdemux") + kBothPads));
  ASSERT_TRUE(seek(1, kFlush, 100 * GST_MSECOND, 200 * GST_MSECOND));
  EXPECT_EQ(play(), counting(2, 6));
  EXPECT_TRUE(heard() == folder.read("a.pcm").substr(4L * 4410, 4L * 4410));
}

TEST_F(TbcDemux, SeeksCountBackFromTheEndInFramesOrTime) {
  for (const auto& [format, from, to] :
       {std::tuple(GST_FORMAT_DEFAULT, gint64{-5}, gint64{-1}),
        {GST_FORMAT_TIME, start_of(15) - start_of(20), start_of(19) - start_of(20)}}) {
    ASSERT_TRUE(start("tbcdemux ! fakesink name=video"));
    ASSERT_TRUE(gst_element_seek(pipeline.get(), 1, format, kFlush, GST_SEEK_TYPE_END, from,
                                 GST_SEEK_TYPE_END, to));
    EXPECT_EQ(play(), counting(15, 19));
  }
}

TEST_F(TbcDemux, ARefusedSeekDisturbsNothing) {
  ASSERT_TRUE(start("tbcdemux ! fakesink name=video"));
  ASSERT_TRUE(seek(1, kFlush, 2, 5, GST_FORMAT_DEFAULT));
  ASSERT_TRUE(reaches(GST_STATE_PAUSED));
  EXPECT_FALSE(gst_element_seek(pipeline.get(), 1, GST_FORMAT_DEFAULT, kFlush, GST_SEEK_TYPE_SET, 9,
                                GST_SEEK_TYPE_NONE, -1));
  EXPECT_FALSE(seek(1, kFlush, 0, -1, GST_FORMAT_BYTES));
  EXPECT_EQ(play(), counting(2, 5));  // A flush would have lost the prerolled frame.
}

TEST_F(TbcDemux, AFlushingSeekFreesAStalledRead) {
  ASSERT_TRUE(start("tbcdemux ! fakesink name=video"));
  // The next read waits, as a network source's would, until a flush reaches the source.
  struct Stall {
    std::promise<void> begun, flushed;
    std::atomic<bool> reading = false, flushing = false, freed = false;
  } stall;
  const GstPadProbeCallback hold = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    Stall& state = *static_cast<Stall*>(data);
    if ((info->type & GST_PAD_PROBE_TYPE_EVENT_FLUSH) != 0) {
      if (!state.flushing.exchange(true)) state.flushed.set_value();
    } else if (!state.reading.exchange(true)) {
      state.begun.set_value();
      state.freed = state.flushed.get_future().wait_for(std::chrono::seconds(10)) ==
                    std::future_status::ready;
    }
    return GST_PAD_PROBE_OK;
  };
  const ObjectPtr<GstPad> source(gst_element_get_static_pad(find("file").get(), "src"));
  gst_pad_add_probe(source.get(),
                    GstPadProbeType(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_PULL), hold,
                    &stall, nullptr);
  gst_pad_add_probe(source.get(), GST_PAD_PROBE_TYPE_EVENT_FLUSH, hold, &stall, nullptr);
  gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
  stall.begun.get_future().wait();
  EXPECT_TRUE(seek(1, kFlush, start_of(18)));
  EXPECT_TRUE(stall.freed);
  EXPECT_EQ(play(), (Numbers{0, 18, 19}));
  stop();
}

TEST_F(TbcDemux, PlaysBackwards) {
  ASSERT_TRUE(start(std::string("tbcdemux") + kBothPads));
  ASSERT_TRUE(seek(-1, kFlush, start_of(16)));
  EXPECT_EQ(play(), (Numbers{19, 18, 17, 16}));
}

TEST_F(TbcDemux, SegmentSeeksLoopWithoutAFlush) {
  ASSERT_TRUE(start(std::string("tbcdemux") + kBothPads));
  ASSERT_TRUE(seek(1, kFlush | GST_SEEK_FLAG_SEGMENT, start_of(3), start_of(5)));
  play(GST_MESSAGE_SEGMENT_DONE);
  ASSERT_TRUE(seek(1, 0, start_of(3), start_of(6)));
  EXPECT_EQ(play(), (Numbers{3, 4, 3, 4, 5}));
}

TEST_F(TbcDemux, ARangeIsAStreamOfItsOwnAndItsContextIsNotRendered) {
  for (const std::string before : {"", "queue ! "}) {
    ASSERT_TRUE(start(before + "tbcdemux start-frame=10 frames=5 context-frames=1" + kBothPads));
    EXPECT_EQ(duration(), start_of(15) - start_of(10));
    EXPECT_EQ(seek(1, kFlush, 0), before.empty());
    EXPECT_EQ(play(), counting(10, 15));
    EXPECT_TRUE(heard() == folder.read("a.pcm").substr(4L * 14715, 4L * (22073 - 14715)));
  }
}

TEST_F(TbcDemux, CaptionsGainParityAndTimecodeIsDecoded) {
  folder.write(
      "a.tbc.json",
      tiny_sidecar(
          R"({"cc":{"data0":20,"data1":44},"vitc":{"vitcData":[249,6,8,5,4,3,2,1]}},)"
          R"({"ntsc":{"ccData0":65,"ccData1":-1}},{"vitc":{"vitcData":[9,3,0,0,0,0,0,0]}})"));
  ASSERT_TRUE(start("tbcdemux ! fakesink name=video"));
  ASSERT_EQ(play().size(), size_t{kFrames});
  const GstVideoCaptionMeta* caption = gst_buffer_get_video_caption_meta(video[0].get());
  ASSERT_NE(caption, nullptr);
  EXPECT_EQ(caption->caption_type, GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A);
  EXPECT_EQ(Numbers(caption->data, caption->data + caption->size),
            (Numbers{0x8c, 0x94, 0x2c, 0x0c, 0xc1, 0x80}));
  const GstVideoTimeCodeMeta* time = gst_buffer_get_video_time_code_meta(video[0].get());
  ASSERT_NE(time, nullptr);
  EXPECT_EQ(gst::take_string(gst_video_time_code_to_string(&time->tc)), "12:34:58,29");
  EXPECT_EQ(gst_buffer_get_video_caption_meta(video[1].get()), nullptr);
  EXPECT_EQ(gst_buffer_get_video_time_code_meta(video[1].get()), nullptr);  // There is no frame 39.
}

TEST_F(TbcDemux, WhatCannotBePlayedGetsOneErrorThatNamesIt) {
  folder.write("a.tbc", numbered_fields(100));
  folder.write("a.tbc.json", tiny_sidecar("", "405"));
  for (const std::string before : {"", "queue ! "}) {
    EXPECT_FALSE(start(before + "tbcdemux ! fakesink"));
    const auto message = next_message(GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
    ASSERT_TRUE(message && message->type == GST_MESSAGE_ERROR);
    GError* error = nullptr;
    gst_message_parse_error(message.get(), &error, nullptr);
    EXPECT_TRUE(
        std::string(error->message).starts_with("'" + folder.path("a.tbc.json") + "': the system"));
    g_error_free(error);
    gst_element_set_state(pipeline.get(), GST_STATE_READY);
    EXPECT_FALSE(next_message(GST_MESSAGE_ERROR, 0));
  }
}

}  // namespace
}  // namespace scanline::test
