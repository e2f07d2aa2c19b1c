// Runs pictures through our GStreamer elements, on the caller's thread and without a copy.
#pragma once

#include <exception>
#include <functional>

#include "gst/shared/handles.h"
#include "pipelines/scanline/converter.h"
#include "pipelines/scanline/treatment.h"

namespace scanline::command {

// Starts GStreamer with the elements that are built into the command. May be called again.
void start_gstreamer();

class PictureChain {
 public:
  using Sink = std::function<void(FramePtr)>;

  // Throws UsageError if the elements refuse a setting.
  PictureChain(const Treatment& treatment, Sink sink);
  ~PictureChain();
  PictureChain(const PictureChain&) = delete;
  PictureChain& operator=(const PictureChain&) = delete;

  // Both rethrow what the sink throws.
  void push(FramePtr picture);
  void finish();

  // A figure that an element reports, if the chain has it.
  std::optional<double> reading(const char* element, const char* property) const;

 private:
  void link_pads();
  void announce(const Shape& shape);
  gst::BufferPtr wrap(FramePtr picture);
  GstFlowReturn receive(gst::BufferPtr buffer) noexcept;
  void raise_errors(bool failed);

  const Treatment& treatment_;
  Sink sink_;
  Converter converter_;
  gst::ObjectPtr<GstElement> bin_;
  gst::ObjectPtr<GstBus> bus_;
  gst::ObjectPtr<GstPad> in_;
  gst::ObjectPtr<GstPad> out_;
  Shape shape_;
  GstVideoInfo info_{};
  bool after_repeat_ = false;
  std::exception_ptr failure_;
};

}  // namespace scanline::command
