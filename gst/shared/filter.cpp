#include "gst/shared/filter.h"

#include <algorithm>

namespace scanline::gst {

bool Filter::set_caps(GstCaps* caps) {
  if (in_ && negotiated_ && gst_caps_is_equal(in_->caps.get(), caps)) return true;
  drain();
  frames_.change_caps();
  in_.reset();
  in_.emplace(caps);
  planned_ = negotiated_ = false;
  if (in_->on_gpu)
    warn("Frames in GPU memory pass untreated: download them to have them processed");
  const GstFlowReturn flow = update();
  return flow == GST_FLOW_OK || flow == GST_FLOW_FLUSHING;
}

// Takes up changed settings and caps. Held frames are still in the input's format, so they need
// no draining: the next to leave simply follows the new plan.
GstFlowReturn Filter::update() {
  if (const FilterSettings* settings = changed_settings()) {
    workers_ = Workers(static_cast<int>(settings->threads));
    qos_ = settings->qos;
    planned_ = false;
  }
  if (gst_pad_check_reconfigure(output_.pad())) planned_ = negotiated_ = false;
  if (planned_) return GST_FLOW_OK;

  Plan fresh = in_->on_gpu ? Plan{.passthrough = true} : plan(*in_);
  if (!fresh.caps) fresh.caps = in_->copy_caps();
  if (plan_.caps && fresh.passthrough != plan_.passthrough && negotiated_) {
    gst_pad_push_event(sink_, gst_event_new_reconfigure());  // The allocation's answer changes.
  }
  negotiated_ = negotiated_ && gst_caps_is_equal(fresh.caps.get(), plan_.caps.get());
  plan_ = std::move(fresh);
  if (!negotiated_ && !output_.negotiate(plan_.caps.get())) {
    return GST_PAD_IS_FLUSHING(output_.pad()) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }
  negotiated_ = true;
  if (!plan_.passthrough) configure(*in_, output_.stream());
  planned_ = true;
  update_latency();
  return GST_FLOW_OK;
}

// A frame's first output waits for the frame's second field, and perhaps for later frames.
void Filter::update_latency() {
  const int fields = plan_.passthrough ? 0 : 2 * plan_.next + (in_->alternate() ? 1 : 0);
  GstClockTime latency = in_->field_time(fields);
  if (!GST_CLOCK_TIME_IS_VALID(latency)) {
    // At a variable rate it follows the longest frame so far, up to a second.
    latency = std::min<GstClockTime>(frames_.usual_duration(), GST_SECOND) * fields / 2;
    if (fields > 0) latency = std::max<GstClockTime>(latency, latency_);
  }
  if (latency_.exchange(latency) != latency) {
    gst_element_post_message(element(), gst_message_new_latency(GST_OBJECT(element())));
  }
}

GstFlowReturn Filter::chain(BufferPtr buffer) {
  if (!in_) return GST_FLOW_NOT_NEGOTIATED;
  // In reverse play every run of frames is flagged, though the picture goes on unbroken.
  if (GST_BUFFER_IS_DISCONT(buffer.get()) && segment_.rate > 0) {
    if (const GstFlowReturn flow = drain(); flow != GST_FLOW_OK) return flow;
  }
  if (frames_.newest() == nullptr) {
    follow_controller(buffer->pts);
    if (const GstFlowReturn flow = update(); flow != GST_FLOW_OK) return flow;
    if (plan_.passthrough) {
      frames_.drop_frames();
      return output_.pass(std::move(buffer));
    }
  }
  frames_.add(std::move(buffer), *in_, segment_);
  if (in_->video.fps_n == 0) update_latency();
  const GstFlowReturn flow = work(false);
  frames_.release_scarce_buffers(*in_);
  return flow;
}

void Filter::follow_controller(GstClockTime pts) {
  if (segment_.format != GST_FORMAT_TIME) return;
  const GstClockTime time = gst_segment_to_stream_time(&segment_, GST_FORMAT_TIME, pts);
  if (GST_CLOCK_TIME_IS_VALID(time)) gst_object_sync_values(GST_OBJECT(element()), time);
}

GstFlowReturn Filter::work(bool draining) {
  const bool reverse = segment_.rate < 0;
  while (InputFrame* source = frames_.waiting(0)) {
    follow_controller(source->pts);
    GstFlowReturn flow = update();
    if (flow == GST_FLOW_OK) {
      const bool untouched = plan_.passthrough || passes(describe(*source));
      const int ahead = untouched ? 0 : reverse ? plan_.previous : plan_.next;
      if (!draining && frames_.waiting() <= ahead) break;
      flow = plan_.passthrough ? pass_through(*source) : emit(*source);
    }
    for (EventPtr& event : source->later_events) gst_pad_push_event(output_.pad(), event.release());
    frames_.finish(plan_.passthrough ? 0 : reverse ? plan_.next : plan_.previous);
    if (flow != GST_FLOW_OK) return flow;
  }
  return GST_FLOW_OK;
}

GstFlowReturn Filter::drain() {
  if (!in_) return GST_FLOW_OK;
  frames_.close_frame(*in_, segment_);
  GstFlowReturn flow = GST_FLOW_OK;
  try {
    flow = work(true);
  } catch (...) {
    frames_.drop_frames();
    throw;
  }
  frames_.drop_frames();
  schedule_.restart();
  return flow;
}

Frame Filter::describe(const InputFrame& source) const {
  Frame frame{.fields = source.fields, .number = source.number, .serial = source.serial};
  // A lone field is where it is, whatever order is forced.
  const bool fixed_order = source.fields == 1 || in_->alternate();
  const bool top_first =
      fixed_order ? source.top_first : plan_.force_top_first.value_or(source.top_first);
  if (source.interlaced || plan_.force_interlaced) {
    frame.scan = top_first ? Scan::kTopFirst : Scan::kBottomFirst;
  }
  return frame;
}

GstFlowReturn Filter::pass_through(InputFrame& source) {
  GstFlowReturn flow = GST_FLOW_OK;
  for (int index = 0; index < source.buffer_count() && flow == GST_FLOW_OK; ++index) {
    flow = output_.pass(BufferPtr(gst_buffer_ref(source.buffer(index))));
  }
  return flow;
}

GstFlowReturn Filter::emit(InputFrame& source) {
  const bool reverse = segment_.rate < 0;
  const InputFrame* later = frames_.around(reverse ? -1 : 1);
  const bool bounded = later != nullptr && later->pts > source.pts;
  if (!GST_CLOCK_TIME_IS_VALID(source.duration)) {
    source.duration = bounded ? later->pts - source.pts : frames_.usual_duration();
  } else if (bounded && source.duration / 2 >= later->pts - source.pts) {
    source.duration = later->pts - source.pts;
  }

  const Frame current = describe(source);
  std::array<Frame, 2 * FrameWindow::kReach + 1> frames;
  const auto load = [&](int offset) -> const Frame* {
    InputFrame* input = frames_.around(reverse ? -offset : offset);
    if (input == nullptr || offset < -plan_.previous || offset > plan_.next) return nullptr;
    Frame& frame = frames[FrameWindow::kReach + offset] = describe(*input);
    frame.picture = input->picture(*in_, workers_);
    return &frame;
  };
  const auto mark_buffer = [&](GstBuffer* buffer, int part) { mark(buffer, part); };

  output_.begin_frame(source);
  schedule_.outputs(source, plan_.cadence, output_.stream(), segment_, moments_);
  for (const Moment& moment : moments_) {
    const OutputJob job{*in_, source, current, moment, plan_.cadence, reverse};
    const auto draw = [&](const Picture& out) { render(FrameWindow::gather(load), moment, out); };
    GstFlowReturn flow = GST_FLOW_OK;
    if (passes(current)) {
      flow = output_.push_untouched(job);
    } else if (!qos_ || !output_.drop_if_late(moment, segment_)) {
      flow = output_.push_drawn(job, workers_, draw, mark_buffer);
    }
    if (flow != GST_FLOW_OK) return flow;
  }
  output_.end_frame(source);
  return GST_FLOW_OK;
}

void Filter::flush() {
  // Tags and the like outlive a flush, as they would have on the pad.
  for (int index = 0; index < frames_.waiting(); ++index) {
    for (const EventPtr& event : frames_.waiting(index)->later_events) {
      if (GST_EVENT_IS_STICKY(event.get())) gst_pad_store_sticky_event(output_.pad(), event.get());
    }
  }
  frames_.restart();
  schedule_.restart();
  output_.flush();
  gst_segment_init(&segment_, GST_FORMAT_TIME);
  forget();
}

void Filter::stopped() {
  flush();
  frames_.change_caps();
  output_.stop();
  in_.reset();
  planned_ = negotiated_ = false;
  latency_ = 0;
}

}  // namespace scanline::gst
