// GstHarness with the few conveniences that the element tests share.
#pragma once

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#include <functional>
#include <string>
#include <vector>

#include "gst/shared/handles.h"

namespace scanline::test {

using gst::BufferPtr;
using gst::CapsPtr;

// A picture's codes by component, whatever its layout in memory. It goes to and from buffers
// through GStreamer's own pack and unpack functions, not ours.
class Image {
 public:
  using Painter = std::function<int(int component, int x, int y)>;

  Image(const GstVideoInfo& info, GstBuffer* buffer);
  // x and y count the pixels of the picture. A subsampled component takes the first pixel that
  // it covers, within the field if the caps are interlaced.
  static BufferPtr paint(const GstVideoInfo& info, const Painter& painter);

  int at(int component, int x, int y) const { return codes_[(y * width + x) * 4 + component]; }
  bool operator==(const Image&) const = default;

  int width;
  int height;

 private:
  std::vector<uint16_t> codes_;
};

GstVideoInfo video_info(const std::string& caps);

// Caps in text. `more` follows a comma, such as "interlace-mode=interleaved".
std::string video_caps(const std::string& format, int width, int height,
                       const std::string& more = "", const std::string& rate = "25/1");
inline constexpr const char* kTopFirst = "interlace-mode=interleaved,field-order=top-field-first";

class Harness {
 public:
  // `launch` is an element or a chain of them. `out_caps` limits what the sink takes.
  Harness(const std::string& launch, const std::string& in_caps, const std::string& out_caps = "");
  ~Harness();
  Harness(const Harness&) = delete;
  Harness& operator=(const Harness&) = delete;

  GstHarness* get() const { return harness_; }
  GstBus* bus() const { return bus_.get(); }
  void set_caps(const std::string& caps);
  // Sets a property, from text, on the first element of this factory.
  void set(const char* factory, const char* property, const std::string& value);

  // The next frame in time, ready to have flags and metas added.
  BufferPtr frame(const Image::Painter& painter);
  GstFlowReturn push(BufferPtr buffer) { return gst_harness_push(harness_, buffer.release()); }
  GstFlowReturn push(const Image::Painter& painter) { return push(frame(painter)); }

  std::vector<BufferPtr> pull_all();
  std::vector<BufferPtr> finish();  // Ends the stream first.
  std::vector<Image> finish_images();

  CapsPtr out_caps() const;
  GstVideoInfo out_info() const;
  // The text of the next error or warning on the bus, or an empty string.
  std::string message(GstMessageType type = GST_MESSAGE_ERROR);

 private:
  GstHarness* harness_;
  gst::ObjectPtr<GstBus> bus_;
  GstVideoInfo in_{};
  uint64_t buffers_ = 0;
};

}  // namespace scanline::test
