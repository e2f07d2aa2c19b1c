// Runs pictures through a plan's elements, on the caller's thread and without a copy.
#pragma once

#include <exception>
#include <functional>

#include "gst/chain/plan.h"
#include "pipelines/scanline/av/buffers.h"
#include "pipelines/scanline/pictures/converter.h"

namespace scanline::command {

class PictureChain {
 public:
  using Sink = std::function<void(FramePtr)>;

  // Works in `depth` bits, if that is more than the pictures have. The plan must outlive this.
  // Throws UsageError if the elements refuse a setting.
  explicit PictureChain(const chain::Plan& plan, int depth = 0);
  ~PictureChain();
  PictureChain(const PictureChain&) = delete;
  PictureChain& operator=(const PictureChain&) = delete;

  void connect(Sink sink) { sink_ = std::move(sink); }
  // Both rethrow what the sink throws.
  void push(FramePtr picture);
  void finish();

  // What the gauge of the plan's entry reads now.
  double gauge(size_t entry) const;
  // How far the entry's last picture lies behind the last that was pushed.
  Time delay(size_t entry) const;

 private:
  void add_elements();
  void link_pads();
  FramePtr as_planned(FramePtr picture);
  void announce(const Shape& shape);
  GstFlowReturn receive(gst::BufferPtr buffer) noexcept;
  void raise_errors(bool failed);

  const chain::Plan& plan_;
  int depth_;
  Sink sink_;
  Converter fitter_;
  Converter converter_;
  gst::ObjectPtr<GstElement> bin_;
  std::vector<GstElement*> elements_;
  gst::ObjectPtr<GstBus> bus_;
  gst::ObjectPtr<GstPad> in_;
  gst::ObjectPtr<GstPad> out_;
  Shape shape_;
  GstVideoInfo info_{};
  bool after_repeat_ = false;
  std::exception_ptr failure_;
};

}  // namespace scanline::command
