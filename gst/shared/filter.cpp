// The filter's state: caps, plan and latency. filter_frames.cpp moves the frames.
#include "gst/shared/filter.h"

#include <algorithm>

namespace scanline::gst {

bool Filter::set_caps(GstCaps* caps) {
  if (in_ && negotiated_ && gst_caps_is_equal(in_->caps.get(), caps)) return true;
  drain();
  frames_.change_caps();
  in_.emplace(caps);
  planned_ = negotiated_ = false;
  log_info("Input is " + take_string(gst_caps_to_string(caps)));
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
  const bool asked = gst_pad_check_reconfigure(output_.pad()) != FALSE;
  if (planned_ && !asked) return GST_FLOW_OK;

  Plan fresh = in_->foreign || bypassed_ ? Plan{.passthrough = true} : plan(*in_);
  if (!fresh.caps) fresh.caps = in_->copy_caps();
  if (plan_.caps && fresh.passthrough != plan_.passthrough && negotiated_) {
    gst_pad_push_event(sink_, gst_event_new_reconfigure());  // The allocation's answer changes.
  }
  const bool unchanged = negotiated_ && gst_caps_is_equal(fresh.caps.get(), plan_.caps.get());
  plan_ = std::move(fresh);
  // If downstream now wants what only new input can give, frames leave as before until that comes.
  negotiated_ = (unchanged && !asked) || output_.negotiate(plan_.caps.get()) ||
                (unchanged && output_.has_caps());
  if (!negotiated_) {
    planned_ = false;
    log_info("Downstream takes none of " + take_string(gst_caps_to_string(plan_.caps.get())));
    return GST_PAD_IS_FLUSHING(output_.pad()) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }
  planned_ = false;  // Until configure() has passed.
  if (!plan_.passthrough) configure(*in_, output_.stream());
  planned_ = true;
  update_latency();
  log_plan();
  return GST_FLOW_OK;
}

void Filter::log_plan() const {
  if (!logs(GST_LEVEL_INFO)) return;
  if (plan_.passthrough) {
    return log_info(in_->foreign ? "Passing buffers untouched: they cannot be read here"
                                 : "Passing buffers untouched: there is nothing to do");
  }
  const char* pace = plan_.pacing == Pacing::kPerFrame   ? "frame by frame"
                     : plan_.pacing == Pacing::kPerField ? "field by field"
                                                         : "at its own rate";
  log_info("Making " + take_string(gst_caps_to_string(output_.stream().caps.get())) + ", " + pace +
           ", from " + std::to_string(plan_.previous) + " earlier and " +
           std::to_string(plan_.next) + " later frames, on " + std::to_string(workers_.threads()) +
           " threads, with" + changed_properties());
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

void Filter::flush() {
  // Tags and the like outlive a flush, as they would have on the pad.
  for (int index = 0; index < frames_.waiting(); ++index) {
    for (const EventPtr& event : frames_.waiting(index)->later_events) {
      if (GST_EVENT_IS_STICKY(event.get())) gst_pad_store_sticky_event(output_.pad(), event.get());
    }
  }
  frames_.restart();
  durations_.restart();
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
