// Formats, sizes, strides and threads, for every filter; and seeded mixes of everything.
#include <malloc.h>

#include <random>
#include <thread>

#include "tests/support/chains.h"

namespace scanline::test {
namespace {

class Layouts : public testing::TestWithParam<Chain> {
 protected:
  const Chain& chain = GetParam();

  // The last picture from two frames. Senders' formats all come out alike, so they compare too.
  Image last(const std::string& format, int width, int height, int top,
             const std::string& launch = "") {
    const Scene scene = [=](int c, int x, int y, int time) {
      return pan(1.5, 0.5)(c, x / 2, y, time) * (top + 1) / 256 +
             scatter(c, x / 2, y, time, top / 256);
    };
    Harness harness(
        launch.empty() ? chain.launch : launch,
        video_caps(format, width, height, std::string(kTopFirst) + ",chroma-site=mpeg2"));
    for (int index = 0; index < 2; ++index)
      EXPECT_EQ(harness.push(woven(scene, index)), GST_FLOW_OK) << harness.message();
    return harness.finish_images().at(chain.outputs(2) - 1);
  }
};
INSTANTIATE_TEST_SUITE_P(Filters, Layouts, testing::ValuesIn(kChains), chain_name);

TEST_P(Layouts, PackedFormatsLoseNoBits) {
  for (const auto& [packed, planar, top] : {std::tuple{"v210", "I422_10LE", 1023},
                                            {"P010_10LE", "I420_10LE", 1023},
                                            {"UYVY", "Y42B", 255},
                                            {"YUY2", "Y42B", 255},
                                            {"NV12", "I420", 255},
                                            {"BGRx", "GBR", 255},
                                            {"ARGB", "GBRA", 255}}) {
    EXPECT_TRUE(last(packed, 50, 16, top) == last(planar, 50, 16, top)) << packed;
    if (chain.composite) break;
  }
}

TEST_P(Layouts, OddAndTinySizesWork) {
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 2}, {33, 17}, {720, 486}}) {
    const auto out = run_scene(
        chain.launch, video_caps("I420", width, height, kTopFirst),
        [](int, int, int, int) { return 128; }, 2);
    ASSERT_EQ(std::ssize(out), chain.outputs(2)) << width;
    if (chain.same_format) {
      EXPECT_EQ(compare(
                    out[1], [](int, int, int) { return 128; }, 0, 1)
                    .worst,
                0)
          << width;
    }
  }
}

TEST_P(Layouts, SizesPastTheLimitAreRefused) {
  for (const auto& [width, height] : {std::pair{8193, 2}, {2, 8193}}) {
    Harness harness(chain.launch, video_caps("GRAY8", width, height, kTopFirst));
    EXPECT_EQ(harness.push([](int, int, int) { return 0; }), GST_FLOW_NOT_NEGOTIATED);
  }
}

TEST_P(Layouts, AShortBufferIsAnErrorThatSaysSo) {
  Harness harness(chain.launch, video_caps("I420", 32, 24, kTopFirst));
  harness.push(BufferPtr(gst_buffer_new_allocate(nullptr, 100, nullptr)));
  harness.finish();
  EXPECT_NE(harness.message().find("100 bytes"), std::string::npos);
}

TEST_P(Layouts, ThreadsDoNotChangeAByte) {
  const auto with_threads = [&](const std::string& count) {
    std::string launch = std::string(chain.launch) + " ";
    for (size_t at = 0; (at = launch.find(" ! ", at)) != std::string::npos; at += 16)
      launch.insert(at, " n-threads=" + count);
    return last("I420", 96, 280, 255, launch + "n-threads=" + count);
  };
  EXPECT_TRUE(with_threads("1") == with_threads("5"));
}

// The same picture with `padding` more bytes before each plane and after each row.
BufferPtr padded(const GstVideoInfo& info, GstBuffer* tight, int padding) {
  std::array<gsize, 4> offsets{};
  std::array<gint, 4> strides{};
  gsize size = 0;
  for (guint p = 0; p < info.finfo->n_planes; ++p) {
    offsets[p] = size + padding;
    strides[p] = info.stride[p] + padding;
    size = offsets[p] + gsize(strides[p]) * info.height;
  }
  BufferPtr buffer(gst_buffer_new_allocate(nullptr, size, nullptr));
  gst_buffer_copy_into(buffer.get(), tight,
                       GstBufferCopyFlags(GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS), 0,
                       -1);
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                 info.width, info.height, info.finfo->n_planes, offsets.data(),
                                 strides.data());
  GstVideoFrame from;
  GstVideoFrame to;
  EXPECT_TRUE(gst_video_frame_map(&from, &info, tight, GST_MAP_READ));
  EXPECT_TRUE(gst_video_frame_map(&to, &info, buffer.get(), GST_MAP_WRITE));
  gst_video_frame_copy(&to, &from);
  gst_video_frame_unmap(&to);
  gst_video_frame_unmap(&from);
  return buffer;
}

TEST_P(Layouts, PaddedStridesGiveTheSamePicture) {
  for (const char* scan : {kTopFirst, "interlace-mode=progressive"}) {
    const std::string caps = video_caps("I422_10LE", 36, 12, scan);
    Harness tight(chain.launch, caps);
    Harness loose(chain.launch, caps);
    for (int index = 0; index < 2; ++index) {
      BufferPtr buffer = tight.frame(woven(pan(1, 1), index));
      loose.push(padded(video_info(caps), buffer.get(), 7 + index));
      tight.push(std::move(buffer));
    }
    EXPECT_TRUE(loose.finish_images() == tight.finish_images());
  }
}

TEST(Alpha, IsCarriedThrough) {
  const Scene scene = [](int c, int x, int y, int time) {
    return c == 3 ? 10 + 7 * x : pan(2, 1)(c, x, y, time);
  };
  for (const Chain& chain : chains_where([](const Chain& c) { return c.same_format; })) {
    for (const char* format : {"A420", "AYUV", "RGBA", "A444_10LE"}) {
      const Image image =
          run_scene(chain.launch, video_caps(format, 32, 16, kTopFirst), scene, 2).at(1);
      EXPECT_EQ(compare(image, instant(scene, 0), 0, 3).worst, 0) << chain.launch << " " << format;
    }
  }
}

// Sets one of the first element's properties to anything that its type allows.
void set_at_random(GstElement* element, std::mt19937& random, const std::string& except = "") {
  guint count = 0;
  GParamSpec** specs = g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count);
  GParamSpec* spec = specs[random() % count];
  g_free(specs);
  if ((spec->flags & GST_PARAM_CONTROLLABLE) == 0 || spec->name == except) return;
  const double share = random() % 5 / 4.0;
  std::string text = std::to_string(random() % 2 == 0 ? 0 : 3);
  if (G_IS_PARAM_SPEC_INT(spec) && text == "0")
    text = std::to_string(std::max(0, G_PARAM_SPEC_INT(spec)->minimum));
  if (G_IS_PARAM_SPEC_BOOLEAN(spec)) text = random() % 2 == 0 ? "true" : "false";
  if (G_IS_PARAM_SPEC_ENUM(spec)) {
    const GEnumClass* values = G_PARAM_SPEC_ENUM(spec)->enum_class;
    text = values->values[random() % values->n_values].value_nick;
  }
  if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
    const GParamSpecDouble* range = G_PARAM_SPEC_DOUBLE(spec);
    g_object_set(element, spec->name, std::lerp(range->minimum, range->maximum, share * share),
                 nullptr);
  } else {
    gst_util_set_object_arg(G_OBJECT(element), spec->name, text.c_str());
  }
}

gst::ObjectPtr<GstElement> first_element(const Harness& harness, const std::string& launch) {
  return gst::ObjectPtr<GstElement>(
      gst_harness_find_element(harness.get(), launch.substr(0, launch.find(' ')).c_str()));
}

std::string random_caps(std::mt19937& random) {
  constexpr std::array kFormats = {"I420", "NV12", "UYVY",  "v210", "P010_10LE", "Y444_16LE",
                                   "RGB",  "ABGR", "GRAY8", "Y41B", "A420"};
  constexpr std::array kScans = {"interlace-mode=progressive", kTopFirst, "interlace-mode=mixed",
                                 "interlace-mode=alternate"};
  const char* format = kFormats[random() % kFormats.size()];
  const int width = 1 + static_cast<int>(random() % 70);
  const int height = 1 + static_cast<int>(random() % 40);
  return video_caps(format, width, height, kScans[random() % kScans.size()]);
}

// Whatever happens, a frame either flows or stops with an error that names a property; and times
// rise.
TEST_P(Layouts, RandomSettingsAndEventsDoNoHarm) {
  for (unsigned seed = 0; seed < (chain.composite ? 1U : 12U); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    std::string caps = random_caps(random);
    Harness harness(chain.launch, caps);
    const auto element = first_element(harness, chain.launch);
    GstClockTime time = 0;
    int64_t last_out = -1;
    for (int step = 0; step < 30; ++step) {
      const unsigned action = random() % 12;
      if (action == 0) harness.set_caps(caps = random_caps(random));
      if (action == 1) flush(harness);
      if (action == 1 || action == 2) push_segment(harness, time);
      if (action == 3) gst_harness_push_event(harness.get(), gst_event_new_gap(time, 0));
      if (action == 4 || action == 5) set_at_random(element.get(), random);
      const GstVideoInfo info = video_info(caps);
      const BufferPtr noise(gst_buffer_new_allocate(nullptr, info.size, nullptr));
      gst_buffer_memset(noise.get(), 0, random() % 4, info.size);
      noise->pts = time;
      time += noise->duration = 40 * GST_MSECOND;
      GST_BUFFER_FLAGS(noise.get()) = random() % 16 * GST_VIDEO_BUFFER_FLAG_INTERLACED;
      const bool pad =
          action > 8 && !caps.ends_with("alternate") && info.finfo->format != GST_VIDEO_FORMAT_v210;
      if (harness.push(pad ? padded(info, noise.get(), 1 + static_cast<int>(random() % 9))
                           : BufferPtr(gst_buffer_ref(noise.get()))) != GST_FLOW_OK) {
        const std::string error = harness.message();
        EXPECT_TRUE(error.starts_with("Property '")) << caps << ": " << error;
        break;
      }
      for (const BufferPtr& buffer : harness.pull_all()) {
        EXPECT_GT(static_cast<int64_t>(buffer->pts), std::exchange(last_out, buffer->pts));
      }
    }
  }
}

TEST(Live, PropertiesChangeFromAnotherThread) {
  for (const char* launch : {"linedouble taps=1,1", "stillgroup", "adaptpeak"}) {
    Harness harness(launch, video_caps("I420", 64, 200, kTopFirst));
    const auto element = first_element(harness, launch);
    std::jthread changer([&](const std::stop_token& stop) {
      std::mt19937 random(1);
      for (; !stop.stop_requested(); std::this_thread::yield())
        set_at_random(element.get(), random, "control");  // Some of its values need composite.
    });
    for (int index = 0; index < 40; ++index) {
      ASSERT_EQ(harness.push([](int, int, int) { return 128; }), GST_FLOW_OK)
          << launch << harness.message();
    }
    const auto out = harness.finish();
    EXPECT_EQ(out.back()->pts + out.back()->duration, 40 * 40 * GST_MSECOND);
    for (const BufferPtr& buffer : out) EXPECT_EQ(bytes_of(buffer)[64 * 99 + 9], 128);
  }
}

// The sanitizers bring their own allocator, so there LeakSanitizer stands in for this.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
TEST(Live, ASoakEndsWithFlatMemory) {
  // On one thread: another's scratch space is made whenever it first wins a job, however late.
  std::string launch;
  for (const char* element : {"gratingcam", "combsep", "colourdilute output=colour",
                              "colourintensify", "adaptpeak", "stillgroup", "linedouble"}) {
    launch += std::string(launch.empty() ? "" : " ! ") + element + " n-threads=1";
  }
  Harness harness(launch, video_caps("Y444", 16, 8, kTopFirst));
  gst_harness_set_drop_buffers(harness.get(), TRUE);
  const BufferPtr picture = harness.frame(woven(pan(1, 1), 0));
  size_t settled = 0;
  for (int index = 0; index < 100000; ++index) {
    const GstClockTime time = index % 500 * picture->duration;
    if (time == 0) {
      flush(harness);
      push_segment(harness, 0);
      harness.set("linedouble", "method", index % 1000 == 0 ? "five-tap" : "adaptive");
      harness.set("stillgroup", "method", index % 2000 < 1000 ? "aperture" : "adaptive");
      harness.set("gratingcam", "layout", index % 1000 == 0 ? "three" : "tilted");
      EXPECT_EQ(harness.message(), "");
      while (gst::EventPtr(gst_harness_try_pull_event(harness.get()))) continue;
      while (gst::EventPtr(gst_harness_try_pull_upstream_event(harness.get()))) continue;
    }
    BufferPtr buffer(gst_buffer_copy_deep(picture.get()));
    buffer->pts = time;
    ASSERT_EQ(harness.push(std::move(buffer)), GST_FLOW_OK);
    if (index == 9999) settled = mallinfo2().uordblks;
  }
  EXPECT_LT(mallinfo2().uordblks, settled + 64 * 1024);
}
#endif

}  // namespace
}  // namespace scanline::test
