#pragma once

#include <atomic>

#include "common/base/function_ref.h"
#include "gst/shared/input_frame.h"
#include "gst/shared/metas.h"
#include "gst/shared/plan.h"
#include "gst/shared/timecode.h"

namespace scanline::gst {

// One output to be made: what it comes from and when it is shown.
struct OutputJob {
  const Stream& in;
  const InputFrame& source;
  const Frame& frame;
  Moment moment;
  Pacing pacing;
  bool reverse;
};

// A filter's source pad: its caps, its buffers, and the flags, times and metas that go on them.
class Output {
 public:
  explicit Output(GstPad* pad) : pad_(pad) {}

  GstPad* pad() const { return pad_; }
  bool has_caps() const { return stream_.has_value(); }
  const Stream& stream() const { return *stream_; }

  // Picks the first of `choices` that the peer takes, and announces it.
  bool negotiate(GstCaps* choices);

  // Call around the outputs of each input frame, even if it has none.
  void begin_frame(const InputFrame& source);
  void end_frame(const InputFrame& source);
  // `draw` fills the picture, and `mark` sees each buffer last, with its index in the frame.
  GstFlowReturn push_drawn(const OutputJob& job, const Workers& workers,
                           FunctionRef<void(const Picture&)> draw,
                           FunctionRef<void(GstBuffer*, int)> mark);
  // Sends the source's own samples, without a copy if the peer can read them where they are.
  GstFlowReturn push_untouched(const OutputJob& job);
  GstFlowReturn pass(BufferPtr buffer);

  // Quality of service. note_lateness() may come from any thread.
  void note_lateness(GstEvent* qos);
  // If the sink would throw this output away, reports it as dropped and says so.
  bool drop_if_late(const Moment& moment, const GstSegment& segment);

  void flush();
  void stop();

 private:
  void describe(const OutputJob& job, int part, GstBuffer* buffer);
  void set_scan_flags(const OutputJob& job, int part, GstBuffer* buffer) const;

  GstPad* pad_;
  std::optional<Stream> stream_;
  BufferSource buffers_;
  BufferSource copies_;
  PictureBuffer spare_;
  CaptionQueue captions_;
  TimecodeCounter timecode_;
  bool second_captions_due_ = false;
  bool discontinuous_ = false;
  std::atomic<GstClockTime> earliest_ = GST_CLOCK_TIME_NONE;
  uint64_t pushed_ = 0;
  uint64_t dropped_ = 0;
};

}  // namespace scanline::gst
