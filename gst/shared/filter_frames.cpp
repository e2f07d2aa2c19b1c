// The way of each frame through a filter, from its arrival to its outputs.
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

std::string frame_text(const Frame& frame) {
  return "Frame " + std::to_string(frame.number) + ", " + std::to_string(frame.fields) +
         " fields, " +
         (!frame.interlaced()    ? "progressive"
          : frame.parity(0) == 0 ? "top first"
                                 : "bottom first");
}

}  // namespace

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
      if (logs(GST_LEVEL_LOG)) log_frame("Passed the buffer at " + time_text(buffer->pts));
      return pass_buffer(std::move(buffer));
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
  while (InputFrame* source = frames_.waiting(0)) {
    follow_controller(source->pts);
    GstFlowReturn flow = update();
    if (flow == GST_FLOW_OK) {
      const bool untouched = plan_.passthrough || passes(describe(*source));
      const int ahead = untouched ? 0 : reverse() ? plan_.previous : plan_.next;
      if (!draining && frames_.waiting() <= ahead) break;
      flow = plan_.passthrough ? pass_through(*source) : emit(*source);
    }
    for (EventPtr& event : source->later_events) gst_pad_push_event(output_.pad(), event.release());
    frames_.finish(plan_.passthrough ? 0 : reverse() ? plan_.next : plan_.previous);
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
  durations_.restart();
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
  // Some decoders show soft pulldown only by a progressive frame's longer duration.
  if (plan_.pacing == Pacing::kPerField && !source.interlaced && !plan_.force_interlaced &&
      about_equal(source.duration, in_->field_time(3))) {
    frame.fields = 3;
  }
  return frame;
}

FrameWindow Filter::window(const Frame& current) {
  const bool reordered = current.interlaced() && current.scan != describe(*frames_.around(0)).scan;
  return FrameWindow::gather([&](int offset) -> const Frame* {
    InputFrame* input = frames_.around(reverse() ? -offset : offset);
    if (input == nullptr || offset < -plan_.previous || offset > plan_.next) return nullptr;
    Frame& frame = window_[FrameWindow::kReach + offset] = offset == 0 ? current : describe(*input);
    if (reordered && frame.interlaced() && frame.fields > 1) frame.scan = current.scan;
    frame.picture = input->picture(*in_, workers_);
    return &frame;
  });
}

const motion::MotionField* Filter::motion_to_next(int offset) const {
  const int onward = reverse() ? -1 : 1;
  const InputFrame* from = frames_.around(onward * offset);
  const InputFrame* to = frames_.around(onward * (offset + 1));
  if (from == nullptr || to == nullptr || from->interlaced) return nullptr;
  return find_motion(from->buffer(0), {in_->format.width, in_->format.height, motion::Rows::kAll,
                                       from->pts, to->pts});
}

GstFlowReturn Filter::pass_buffer(BufferPtr buffer) {
  durations_.restart();  // It would take all the frames that it missed for one long one.
  return output_.pass(std::move(buffer));
}

GstFlowReturn Filter::pass_through(InputFrame& source) {
  GstFlowReturn flow = GST_FLOW_OK;
  for (int index = 0; index < source.buffer_count() && flow == GST_FLOW_OK; ++index) {
    flow = pass_buffer(BufferPtr(gst_buffer_ref(source.buffer(index))));
  }
  return flow;
}

GstFlowReturn Filter::emit(InputFrame& source) {
  source.duration =
      durations_.settle(source, frames_.around(reverse() ? -1 : 1), *in_, frames_.usual_duration());
  Frame current = describe(source);
  const bool studied = plan_.studies && !passes(current);
  if (studied) {
    current.scan = study(window(current), source);
    if (const GstFlowReturn flow = planned_ ? GST_FLOW_OK : update(); flow != GST_FLOW_OK) {
      return flow;
    }
    if (plan_.passthrough) return pass_through(source);
  }
  output_.begin_frame(source);
  schedule_.outputs(source, current.fields, plan_.pacing, output_.stream(), segment_, moments_);
  if (studied) choose(window(current), moments_);
  if (!reverse()) schedule_.keep_rising(moments_);

  for (const Moment& moment : moments_) {
    const OutputJob job{*in_, source, current, moment, plan_.pacing, reverse()};
    const auto draw = [&](const Picture& out) { render(window(current), moment, out); };
    const auto mark_buffer = [&](GstBuffer* buffer, int part) { mark(buffer, part); };
    const bool untouched = passes(current);
    const bool late = !untouched && qos_ && output_.drop_if_late(moment, segment_);
    if (logs(GST_LEVEL_LOG)) {
      log_frame(frame_text(current) + ": output " + std::to_string(moment.field) + " at " +
                time_text(moment.pts) + " for " + time_text(moment.duration) +
                (untouched ? " passed"
                 : late    ? " dropped as late"
                           : " made"));
    }
    if (late) continue;
    const bool shares = untouched || (!alters(window(current)) && !in_->alternate());
    const GstFlowReturn flow =
        shares ? output_.push_untouched(job) : output_.push_drawn(job, workers_, draw, mark_buffer);
    if (flow != GST_FLOW_OK) return flow;
  }
  output_.end_frame(source);
  return GST_FLOW_OK;
}

}  // namespace scanline::gst
