// The vectors that linedouble leaves for motionclean.
#include "tests/support/chains.h"

namespace scanline::test {
namespace {

constexpr int kWidth = 96;
constexpr int kHeight = 64;

std::vector<BufferPtr> doubled(const char* launch = "linedouble method=motion") {
  Harness harness(launch, video_caps("GRAY8", kWidth, kHeight, kTopFirst));
  const Scene noisy = [moving = pan(3.4, 0.7)](int c, int x, int y, int time) {
    return moving(c, x, y, time) + scatter(c, x, y, time, 16);
  };
  for (int index = 0; index < 4; ++index) harness.push(woven(noisy, index));
  return harness.finish();
}

GstMeta* motion_of(const BufferPtr& buffer) {
  const GType api = g_type_from_name("GstScanlineMotionMetaAPI");
  return api == 0 ? nullptr : gst_buffer_get_meta(buffer.get(), api);
}

// Whether motionclean gives the same bytes without the vectors as with them.
bool ignores_vectors(const std::vector<BufferPtr>& frames, int width = kWidth) {
  std::array<std::vector<uint8_t>, 2> bytes;
  for (const bool strip : {false, true}) {
    Harness harness("motionclean", video_caps("GRAY8", width, kHeight, "", "50/1"));
    EXPECT_NE(motion_of(frames[1]), nullptr);
    for (const BufferPtr& frame : frames) {
      BufferPtr copy(gst_buffer_copy(frame.get()));
      if (strip && motion_of(copy) != nullptr) gst_buffer_remove_meta(copy.get(), motion_of(copy));
      harness.push(std::move(copy));
    }
    for (const BufferPtr& out : harness.finish())
      std::ranges::copy(bytes_of(out), std::back_inserter(bytes[strip]));
  }
  return bytes[0] == bytes[1];
}

TEST(MotionMeta, FreshVectorsAreUsed) { EXPECT_FALSE(ignores_vectors(doubled())); }

TEST(MotionMeta, IsIgnoredOncePicturesHaveBeenDropped) {
  std::vector<BufferPtr> frames = doubled();
  std::erase_if(frames, [](const BufferPtr& frame) { return frame->pts % kFrame != 0; });
  EXPECT_TRUE(ignores_vectors(frames));
}

TEST(MotionMeta, IsIgnoredOncePicturesHaveBeenRetimed) {
  const std::vector<BufferPtr> frames = doubled();
  for (const BufferPtr& frame : frames) frame->pts += kFrame / 2;
  EXPECT_TRUE(ignores_vectors(frames));
}

// By so little that the grid of vectors would still fit, and by an element that copies every meta.
TEST(MotionMeta, IsIgnoredOncePicturesHaveBeenScaled) {
  const std::vector<BufferPtr> frames = doubled();
  const auto scaled =
      doubled("linedouble method=motion ! videoscale ! capsfilter caps=video/x-raw,width=88");
  for (size_t i = 0; i < frames.size(); ++i)
    gst_buffer_copy_into(scaled[i].get(), frames[i].get(), GST_BUFFER_COPY_META, 0, -1);
  for (const BufferPtr& frame : scaled) {
    while (GstVideoMeta* layout = gst_buffer_get_video_meta(frame.get())) {
      layout->meta.flags = GST_META_FLAG_NONE;
      gst_buffer_remove_meta(frame.get(), &layout->meta);
    }
  }
  EXPECT_TRUE(ignores_vectors(scaled, 88));
}

}  // namespace
}  // namespace scanline::test
