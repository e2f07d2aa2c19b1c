#pragma once

#include <memory>
#include <vector>

#include "gst/shared/input_frame.h"

namespace scanline::gst {

// The field history: turns arriving buffers into frames with a scan, a time and a number, and
// keeps them in order of arrival until they are done with.
class FrameQueue {
 public:
  void add(BufferPtr buffer, const Stream& stream, const GstSegment& segment);
  // Makes a frame of a field that is still waiting for its partner.
  void close_frame(const Stream& stream, const GstSegment& segment);

  int waiting() const { return static_cast<int>(waiting_.size()); }
  InputFrame* waiting(int index) const {
    return index < waiting() ? waiting_[index].get() : nullptr;
  }
  // The frame that arrived `offset` after the first waiting one, or null.
  InputFrame* around(int offset) const {
    if (offset >= 0) return waiting(offset);
    return -offset <= std::ssize(finished_) ? finished_.end()[offset].get() : nullptr;
  }
  // The last to arrive of the frames that have yet to leave.
  InputFrame* newest() const;

  // Moves on from the first waiting frame, and keeps the last `keep` that were finished.
  void finish(int keep);
  void release_scarce_buffers(const Stream& stream);
  void drop_frames();
  // Both drop the frames. Time runs on through new caps, and starts afresh in a new segment.
  void change_caps();
  void restart();

  // A frame's duration as last seen, for streams that state no rate.
  GstClockTime usual_duration() const { return usual_duration_; }

 private:
  using FramePtr = std::unique_ptr<InputFrame>;

  void read_scan(InputFrame& frame, const Stream& stream);
  void read_time(InputFrame& frame, const Stream& stream, const GstSegment& segment);
  void recycle(FramePtr& frame);

  FramePtr open_;
  std::vector<FramePtr> waiting_;
  std::vector<FramePtr> finished_;
  std::vector<FramePtr> unused_;
  BufferSource copies_;

  uint64_t serial_ = 0;
  bool order_is_flagged_ = false;
  int first_parity_ = -1;
  // Frames without a time count fields from the last that had one, so errors do not add up.
  GstClockTime anchor_ = GST_CLOCK_TIME_NONE;
  uint64_t fields_since_anchor_ = 0;
  GstClockTime last_pts_ = GST_CLOCK_TIME_NONE;
  GstClockTime last_end_ = GST_CLOCK_TIME_NONE;
  GstClockTime usual_duration_ = GST_SECOND / 25;
  GstClockTime last_step_ = GST_SECOND / 25;
  int64_t last_number_ = -1;
};

}  // namespace scanline::gst
