// What GStreamer's own elements do, and so what other elements expect of ours.
#include "tests/support/chains.h"

namespace scanline::test {
namespace {

class Conventions : public testing::TestWithParam<Chain> {
 protected:
  const Chain& chain = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Filters, Conventions, testing::ValuesIn(kChains), chain_name);

class SameFormat : public Conventions {};
INSTANTIATE_TEST_SUITE_P(Filters, SameFormat, testing::ValuesIn(chains_where([](const Chain& c) {
                           return c.same_format;
                         })),
                         chain_name);

// Has the harness's sink answer allocation queries with `answer`.
template <class Answer>
void answer_allocation(Harness& harness, Answer& answer) {
  const GstPadProbeCallback probe = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    GstQuery* query = gst_pad_probe_info_get_query(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    return (*static_cast<Answer*>(data))(query) ? GST_PAD_PROBE_HANDLED : GST_PAD_PROBE_DROP;
  };
  gst_pad_add_probe(harness.get()->sinkpad,
                    GstPadProbeType(GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH),
                    probe, &answer, nullptr);
}

TEST_P(Conventions, WrongDurationsAndRatesGiveWayToTheTimes) {
  for (const auto& [rate, duration] : {std::pair{"25/1", kFrame / 2},
                                       {"50/1", kFrame},
                                       {"50/1", kFrame / 2},
                                       {"25/1", 2 * kFrame}}) {
    SCOPED_TRACE(testing::Message() << rate << " " << duration);
    Harness harness(chain.launch, small_caps(kTopFirst, rate));
    for (int index = 0; index < 5; ++index) {
      BufferPtr buffer = harness.frame(woven(kScene, index));
      buffer->pts = index * kFrame;
      buffer->duration = duration;
      harness.push(std::move(buffer));
    }
    const auto out = harness.finish();
    ASSERT_EQ(std::ssize(out), chain.outputs(5));
    const GstClockTime step = kFrame / chain.outputs(1);
    // Before any step is known, only half a frame at the caps' rate is plainly wrong.
    const bool plain = duration < kFrame && std::string(rate) == "25/1";
    for (size_t index = plain ? 0 : chain.outputs(2); index < out.size(); ++index) {
      EXPECT_EQ(std::pair(out[index]->pts, out[index]->duration), std::pair(index * step, step));
    }
  }
}

TEST_P(SameFormat, AGapIsNotTakenForALongFrame) {
  Harness harness(chain.launch, small_caps());
  for (const int index : {0, 1, 2, 4, 5}) {
    BufferPtr buffer = harness.frame(woven(kScene, index));
    buffer->pts = index * kFrame;
    harness.push(std::move(buffer));
  }
  for (const BufferPtr& buffer : harness.finish())
    EXPECT_EQ(buffer->duration, kFrame / chain.outputs(1));
}

TEST_P(SameFormat, RangesAndListsOfRatesAreScaled) {
  for (const auto& [out, most] : {std::pair{"[1/1,30/1]", 30}, {"{24/1,50/1}", 50}}) {
    Harness harness(chain.launch, small_caps("", "24/1"),
                    std::string("video/x-raw,framerate=(fraction)") + out);
    const auto takes = [&](int rate) {
      const CapsPtr offer(
          gst_caps_from_string(small_caps(kTopFirst, std::to_string(rate) + "/1").c_str()));
      return !gst_caps_is_empty(
          CapsPtr(gst_pad_peer_query_caps(harness.get()->srcpad, offer.get())).get());
    };
    EXPECT_TRUE(takes(most / chain.outputs(1))) << out;
    EXPECT_FALSE(takes(most / chain.outputs(1) + 1)) << out;
  }
}

TEST(Conventions, VideoThatNeedsNothingPassesInAnyForm) {
  for (const char* launch :
       {"linedouble", "stillgroup", "motionclean strength=0", "adaptpeak control=manual gain=0"}) {
    for (const char* form :
         {",format=GRAY16_BE", ",format=Y210", ",format=Y410", "(meta:Unheard),format=I420",
          "(meta:GstVideoOverlayComposition),format=Y210",
          "(memory:DMABuf),format=DMA_DRM,drm-format=NV12"}) {
      const std::string in = std::string("video/x-raw") + form + ",width=8,height=8,framerate=25/1";
      Harness harness(launch, small_caps(""));
      gst_harness_set_src_caps_str(harness.get(), in.c_str());
      const BufferPtr buffer(gst_buffer_new_allocate(nullptr, 256, nullptr));
      ASSERT_EQ(harness.push(BufferPtr(gst_buffer_ref(buffer.get()))), GST_FLOW_OK)
          << launch << form;
      EXPECT_EQ(harness.pull_all().at(0).get(), buffer.get());
      EXPECT_TRUE(gst_caps_is_equal(harness.out_caps().get(),
                                    CapsPtr(gst_caps_from_string(in.c_str())).get()));
    }
  }
}

TEST_P(SameFormat, PicturesWithOverlaysAreTreatedAndKeepTheFeature) {
  const std::string feature = "meta:GstVideoOverlayComposition";
  const std::string in =
      small_caps().insert(std::string("video/x-raw").size(), "(" + feature + ")");
  EXPECT_TRUE(run_scene(chain.launch, in, kScene, 2) ==
              run_scene(chain.launch, small_caps(), kScene, 2));
  Harness harness(chain.launch, in);
  EXPECT_TRUE(gst_caps_features_contains(gst_caps_get_features(harness.out_caps().get(), 0),
                                         feature.c_str()));
}

TEST_P(Conventions, AnOfferToCropIsNotPassedUpstream) {
  auto answer = [](GstQuery* query) {
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    gst_query_add_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, nullptr);
    return true;
  };
  Harness harness(chain.launch, small_caps(""));
  answer_allocation(harness, answer);
  const gst::QueryPtr query(
      gst_query_new_allocation(CapsPtr(gst_caps_from_string(small_caps("").c_str())).get(), TRUE));
  ASSERT_TRUE(gst_pad_peer_query(harness.get()->srcpad, query.get()));
  EXPECT_TRUE(gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr));
  EXPECT_FALSE(gst_query_find_allocation_meta(query.get(), GST_VIDEO_CROP_META_API_TYPE, nullptr));
}

TEST_P(SameFormat, HeldFramesSurviveARenegotiation) {
  Harness harness(chain.launch, small_caps());
  for (int index = 0; index < 2; ++index) harness.push(woven(kScene, index));
  gst_harness_set_sink_caps_str(harness.get(), "video/x-raw,width=48");
  EXPECT_EQ(harness.push(woven(kScene, 2)), GST_FLOW_OK);  // It was already on its way.
  harness.set_caps(video_caps("I420", 48, 24, kTopFirst));
  EXPECT_EQ(harness.push(woven(kScene, 3)), GST_FLOW_OK);
  EXPECT_EQ(std::ssize(harness.finish()), chain.outputs(4));
  EXPECT_EQ(harness.out_info().width, 48);
}

TEST_P(Conventions, DownstreamsAlignmentIsMetEvenIfItFirstFailsToAnswer) {
  constexpr guint kMask = 1023;
  int asked = 0;
  auto answer = [&](GstQuery* query) {
    if (asked++ == 0) return false;
    GstAllocationParams params{.align = kMask, .prefix = 0};
    gst_query_add_allocation_param(query, nullptr, &params);
    GstStructure* layout =
        gst_structure_new("video-meta", "stride-align0", G_TYPE_UINT, kMask, nullptr);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, layout);
    gst_structure_free(layout);
    return true;
  };
  Harness harness(chain.launch, small_caps());
  answer_allocation(harness, answer);
  for (int index = 0; index < 2; ++index) harness.push(woven(kScene, index));
  const BufferPtr sent = harness.frame(woven(kScene, 2));
  harness.push(BufferPtr(gst_buffer_ref(sent.get())));
  const BufferPtr last = std::move(harness.finish().back());
  if (!chain.draws) {
    EXPECT_EQ(gst_buffer_peek_memory(last.get(), 0), gst_buffer_peek_memory(sent.get(), 0));
    return;
  }
  GstMapInfo bytes;
  ASSERT_TRUE(gst_buffer_map(last.get(), &bytes, GST_MAP_READ));
  EXPECT_EQ(reinterpret_cast<uintptr_t>(bytes.data) & kMask, 0U);
  gst_buffer_unmap(last.get(), &bytes);
  const GstVideoMeta* layout = gst_buffer_get_video_meta(last.get());
  ASSERT_NE(layout, nullptr);
  EXPECT_EQ(layout->stride[0] & kMask, 0U);
}

TEST(Conventions, LargeFramesStartOnAHugePageWithTheRoomThatDownstreamAsksFor) {
  constexpr gsize kPrefix = 256;
  constexpr gsize kPadding = 100;
  auto answer = [&](GstQuery* query) {
    const GstAllocationParams params{
        .flags = GstMemoryFlags(GST_MEMORY_FLAG_ZERO_PREFIXED | GST_MEMORY_FLAG_ZERO_PADDED),
        .prefix = kPrefix,
        .padding = kPadding};
    gst_query_add_allocation_param(query, nullptr, &params);
    return true;
  };
  Harness harness("linedouble method=bob", video_caps("GRAY8", 1920, 1080, kTopFirst));
  answer_allocation(harness, answer);
  harness.push([](int, int, int) { return 77; });
  const BufferPtr last = std::move(harness.finish().back());
  gsize offset = 0;
  gsize room = 0;
  const gsize size = gst_buffer_get_sizes(last.get(), &offset, &room);
  ASSERT_EQ(offset, kPrefix);
  ASSERT_GE(room, kPrefix + size + kPadding);
  GstMapInfo bytes;
  ASSERT_TRUE(gst_buffer_map(last.get(), &bytes, GST_MAP_READ));
  EXPECT_EQ(reinterpret_cast<uintptr_t>(bytes.data - kPrefix) % (2 << 20), 0U);
  EXPECT_EQ(std::count(bytes.data, bytes.data + size, 77), 1920 * 1080);
  EXPECT_EQ(std::count(bytes.data - kPrefix, bytes.data + size + kPadding, 0), kPrefix + kPadding);
  gst_buffer_unmap(last.get(), &bytes);
}

TEST(Conventions, TimecodeOfProgressiveOutputIsNotInterlaced) {
  for (const auto& [settings, rate, wanted] : {std::tuple{"fields=top", 30000, "01:00:00:07 "},
                                               {"fields=top", 24000, "01:00:00:07 "},
                                               {"", 24000, "01:00:00:14 01:00:00:15 "}}) {
    Harness harness(std::string("linedouble ") + settings,
                    small_caps(kTopFirst, std::to_string(rate) + "/1001"));
    BufferPtr buffer = harness.frame(woven(kScene, 0));
    gst_buffer_add_video_time_code_meta_full(buffer.get(), rate, 1001, nullptr,
                                             GST_VIDEO_TIME_CODE_FLAGS_INTERLACED, 1, 0, 0, 7, 1);
    harness.push(std::move(buffer));
    std::string codes;
    for (const BufferPtr& out : harness.finish()) {
      const auto* meta = gst_buffer_get_video_time_code_meta(out.get());
      ASSERT_NE(meta, nullptr);
      EXPECT_EQ(meta->tc.config.flags, GST_VIDEO_TIME_CODE_FLAGS_NONE);
      codes += gst::take_string(gst_video_time_code_to_string(&meta->tc)) + " ";
    }
    EXPECT_EQ(codes, wanted);
  }
}

#if GST_CHECK_VERSION(1, 24, 0)
TEST_P(Conventions, AncillaryDataLeavesOnce) {
  Harness harness(chain.launch, small_caps());
  for (guint16 index = 0; index < 3; ++index) {
    BufferPtr buffer = harness.frame(woven(kScene, index));
    gst_buffer_add_ancillary_meta(buffer.get())->line = index;
    harness.push(std::move(buffer));
  }
  std::vector<int> lines;
  for (const BufferPtr& buffer : harness.finish()) {
    gpointer state = nullptr;
    while (GstMeta* meta = gst_buffer_iterate_meta_filtered(buffer.get(), &state,
                                                            GST_ANCILLARY_META_API_TYPE)) {
      lines.push_back(reinterpret_cast<GstAncillaryMeta*>(meta)->line);
    }
  }
  EXPECT_EQ(lines, (std::vector{0, 1, 2}));
}
#endif

}  // namespace
}  // namespace scanline::test
