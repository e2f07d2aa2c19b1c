// The demuxer's source pads, and the buffers that leave by them.
#pragma once

#include <gst/base/gstflowcombiner.h>

#include <optional>

#include "common/signal/capture/capture.h"
#include "gst/shared/buffer_source.h"
#include "gst/tbcdemux/timeline.h"

namespace scanline::gst {

class Outputs {
 public:
  static void add_templates(GstElementClass* klass);

  explicit Outputs(GstElement* element)
      : element_(element), flows_(gst_flow_combiner_new(), gst_flow_combiner_free) {}

  bool exist() const { return video_ != nullptr; }
  void create(Capture& capture, GstPad* sink, GstPadEventFunction on_event,
              GstPadQueryFunction on_query);
  void remove();

  // To every pad, from any thread. A sequence number of GST_SEQNUM_INVALID leaves the event's own.
  void push_event(GstEvent* event, guint32 seqnum) const;
  // Marks the next buffers as following a break.
  void restart();

  GstFlowReturn push_frame(Capture& capture, int64_t frame, const Timeline& timeline);
  // Only the part of the frame's sound that lies within the segment.
  GstFlowReturn push_sound(Sound& sound, int64_t frame, const GstSegment& segment);

 private:
  GstFlowReturn push(GstPad* pad, BufferPtr buffer, bool discontinuous);

  GstElement* element_;
  GstPad* video_ = nullptr;
  GstPad* audio_ = nullptr;
  std::optional<Stream> stream_;
  BufferSource frames_;
  ObjectPtr<GstBufferPool> sound_pool_;
  std::unique_ptr<GstFlowCombiner, decltype(&gst_flow_combiner_free)> flows_;
  bool video_break_ = true;
  bool audio_break_ = true;
};

}  // namespace scanline::gst
