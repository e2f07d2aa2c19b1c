#include "gst/shared/frame_queue.h"

#include <algorithm>
#include <utility>

namespace scanline::gst {
namespace {

bool known(GstClockTime time) { return GST_CLOCK_TIME_IS_VALID(time); }

// Whether two fields of opposite parity follow one another, with none lost between.
bool adjacent(GstBuffer* a, GstBuffer* b, const Stream& stream) {
  if (!known(a->pts) || !known(b->pts) || !known(stream.field_time(2))) return true;
  return std::max(a->pts, b->pts) - std::min(a->pts, b->pts) < stream.field_time(2);
}

}  // namespace

void FrameQueue::add(BufferPtr buffer, const Stream& stream, const GstSegment& segment) {
  const int parity = field_parity(buffer.get());
  const bool reverse = segment.rate < 0;
  if (open_ && (parity == field_parity(open_->buffer(0)) ||
                !adjacent(open_->buffer(0), buffer.get(), stream))) {
    close_frame(stream, segment);
  }
  if (!open_) {
    if (unused_.empty()) unused_.push_back(std::make_unique<InputFrame>());
    open_ = std::move(unused_.back());
    unused_.pop_back();
  }
  open_->add(std::move(buffer));

  if (first_parity_ < 0) {
    const GstVideoFieldOrder order = GST_VIDEO_INFO_FIELD_ORDER(&stream.video);
    const int stated = order == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST ? 0 : 1;
    first_parity_ = order == GST_VIDEO_FIELD_ORDER_UNKNOWN ? parity : stated ^ (reverse ? 1 : 0);
  }
  if (open_->buffer_count() == 2 && reverse) open_->swap_buffers();
  if (!stream.alternate() || parity != first_parity_) close_frame(stream, segment);
}

void FrameQueue::close_frame(const Stream& stream, const GstSegment& segment) {
  if (!open_) return;
  open_->serial = ++serial_;
  read_scan(*open_, stream);
  read_time(*open_, stream, segment);
  waiting_.push_back(std::move(open_));
}

void FrameQueue::read_scan(InputFrame& frame, const Stream& stream) {
  const auto flagged = [&](guint flag) { return GST_BUFFER_FLAG_IS_SET(frame.buffer(0), flag); };
  const bool mixed = stream.video.interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED;
  const GstVideoFieldOrder order = GST_VIDEO_INFO_FIELD_ORDER(&stream.video);
  frame.interlaced = mixed ? flagged(GST_VIDEO_BUFFER_FLAG_INTERLACED) : stream.interlaced();
  frame.top_first = flagged(GST_VIDEO_BUFFER_FLAG_TFF);
  frame.fields = flagged(GST_VIDEO_BUFFER_FLAG_RFF) ? 3 : 2;
  if (stream.composite) {
    frame.top_first = order == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
    frame.fields = 2;
  } else if (stream.alternate()) {
    frame.fields = frame.buffer_count();
  } else if (frame.interlaced && flagged(GST_VIDEO_BUFFER_FLAG_ONEFIELD)) {
    frame.fields = 1;
  } else {
    // A clear flag means bottom first, unless the caps say top and the stream never uses the flag.
    order_is_flagged_ |= frame.top_first;
    frame.top_first |= !order_is_flagged_ &&
                       (order == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST || !stream.interlaced());
  }
  frame.order_stated = order_is_flagged_ || order != GST_VIDEO_FIELD_ORDER_UNKNOWN ||
                       stream.alternate() || frame.fields == 1;
}

void FrameQueue::read_time(InputFrame& frame, const Stream& stream, const GstSegment& segment) {
  const bool timed = segment.format == GST_FORMAT_TIME;
  const bool steady = known(stream.field_time(1));
  frame.pts = frame.buffer(0)->pts;
  if (!known(frame.pts) && !known(anchor_)) frame.pts = timed ? segment.start : 0;
  if (known(frame.pts)) {
    anchor_ = frame.pts;
    fields_since_anchor_ = 0;
  } else {
    frame.pts = steady ? anchor_ + stream.field_time(fields_since_anchor_) : last_end_;
  }
  fields_since_anchor_ += frame.fields;

  if (known(last_pts_) && frame.pts != last_pts_) {
    // The shorter of the last two steps, so that a gap is not taken for a frame.
    const GstClockTime step = std::max(frame.pts, last_pts_) - std::min(frame.pts, last_pts_);
    usual_duration_ = std::min(step, std::exchange(last_step_, step));
  }
  frame.duration = frame.buffer(0)->duration;
  if (const GstBuffer* second = frame.buffer(1); second != nullptr && known(frame.duration)) {
    frame.duration =
        known(second->duration) ? frame.duration + second->duration : 2 * frame.duration;
  }
  if (known(frame.duration) && frame.duration > 0) {
    usual_duration_ = frame.duration;
  } else if (steady) {
    frame.duration = anchor_ + stream.field_time(fields_since_anchor_) - frame.pts;
  } else {
    frame.duration = GST_CLOCK_TIME_NONE;  // The next frame may tell.
  }
  last_pts_ = frame.pts;
  last_end_ = frame.pts + (known(frame.duration) ? frame.duration : usual_duration_);

  const GstClockTime position =
      timed ? gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, frame.pts) : frame.pts;
  const GstClockTime time = known(position) ? position : frame.pts;
  last_number_ = steady ? static_cast<int64_t>(gst_util_uint64_scale_round(
                              time, stream.video.fps_n, GST_SECOND * stream.video.fps_d))
                 : known(frame.duration)
                     ? static_cast<int64_t>((time + frame.duration / 2) / frame.duration)
                     : last_number_ + 1;
  frame.number = last_number_;
}

InputFrame* FrameQueue::newest() const {
  if (open_) return open_.get();
  return waiting_.empty() ? nullptr : waiting_.back().get();
}

void FrameQueue::recycle(FramePtr& frame) {
  if (!frame) return;
  frame->clear();
  unused_.push_back(std::move(frame));
}

void FrameQueue::finish(int keep) {
  finished_.push_back(std::move(waiting_.front()));
  waiting_.erase(waiting_.begin());
  while (std::ssize(finished_) > keep) {
    recycle(finished_.front());
    finished_.erase(finished_.begin());
  }
}

void FrameQueue::release_scarce_buffers(const Stream& stream) {
  if (open_) open_->release_scarce_buffers(stream, copies_);
  for (const FramePtr& frame : finished_) frame->release_scarce_buffers(stream, copies_);
  for (const FramePtr& frame : waiting_) frame->release_scarce_buffers(stream, copies_);
}

void FrameQueue::drop_frames() {
  recycle(open_);
  for (auto* frames : {&finished_, &waiting_}) {
    for (FramePtr& frame : *frames) recycle(frame);
    frames->clear();
  }
  first_parity_ = -1;
  last_pts_ = GST_CLOCK_TIME_NONE;
}

void FrameQueue::restart() {
  drop_frames();
  anchor_ = GST_CLOCK_TIME_NONE;
  last_number_ = -1;
}

void FrameQueue::change_caps() {
  drop_frames();
  copies_.reset();
  order_is_flagged_ = false;
  if (known(anchor_)) anchor_ = last_end_;
  fields_since_anchor_ = 0;
}

}  // namespace scanline::gst
