#include "gst/tbcdemux/demux.h"

#include <algorithm>
#include <utility>

#include "gst/shared/composite_caps.h"

namespace scanline::gst {
namespace {

// Enough of a pipe to see two frames start, and the most that is held while looking for sync.
constexpr uint64_t kFirstLook = 2 << 20;
constexpr uint64_t kLastLook = 64 << 20;

}  // namespace

void TbcDemux::open(std::optional<uint64_t> length) {
  settings_ = store.snapshot();
  capture_.emplace(upstream_, CaptureRequest{upstream_.name(), settings_, settings_.chosen(),
                                             [this](const std::string& text) { warn(text); }});
  {
    const std::lock_guard lock(shared_mutex_);
    files_ = capture_->files();
    timeline_ = {capture_->format().rate_numerator(), capture_->format().rate_denominator(),
                 settings_.start_frame};
    if (settings_.frames > 0) timeline_.end = timeline_.first + settings_.frames;
  }
  if (length) set_length(*length);
  report("audio-rate", &DemuxSettings::audio_rate,
         capture_->sound() ? capture_->sound()->rate() : 0);
  log_info(upstream_.name() +
           (upstream_.pulls() ? " is seekable, and gives " : " is piped, and gives ") +
           take_string(gst_caps_to_string(composite_caps(capture_->format()).get())) + "; with" +
           changed_properties());
  outputs_.create(*capture_, sink_, on_src_event, on_src_query);
}

void TbcDemux::set_length(uint64_t bytes) {
  const int64_t total = capture_->count_frames(bytes);
  if (timeline_.first >= total) {
    throw SettingError("start-frame", about_file(upstream_.name(),
                                                 "its last frame is " + std::to_string(total - 1)));
  }
  total_frames_ = total;
  span_.end = std::min(span_.end, total);
  {
    const std::lock_guard lock(shared_mutex_);
    timeline_.end = std::min(timeline_.end.value_or(total), total);
    segment_.duration = timeline_.duration();
  }
  report("total-frames", &DemuxSettings::total_frames, static_cast<double>(total));
}

void TbcDemux::report(const char* property, double DemuxSettings::*member, double value) {
  store.report(member, value);
  g_object_notify(G_OBJECT(element()), property);
}

// The frames that show during the segment. Playing goes on from its position.
TbcDemux::Span TbcDemux::segment_frames() const {
  const bool forward = segment_.rate > 0;
  const GstClockTime stop = forward ? segment_.stop : segment_.position;
  const int64_t last = timeline_.end.value_or(INT32_MAX);
  const int64_t end =
      GST_CLOCK_TIME_IS_VALID(stop) ? std::min(timeline_.frame_from(stop), last) : last;
  return {timeline_.frame_at(forward ? segment_.position : segment_.start), end};
}

void TbcDemux::start_segment() {
  segment_due_ = false;
  span_ = segment_frames();
  if (span_.begin < span_.end) {
    span_.begin = std::max<int64_t>(span_.begin - settings_.context_frames, 0);
    span_.end = std::min(span_.end + settings_.context_frames, total_frames_.value_or(INT32_MAX));
  }
  sent_segment_ = segment_;
  const bool bounded = settings_.frames > 0 || segment_.rate < 0;
  if (bounded) sent_segment_.stop = std::min(segment_.stop, timeline_.duration());
  for (guint64* time : {&sent_segment_.start, &sent_segment_.stop, &sent_segment_.position}) {
    if (GST_CLOCK_TIME_IS_VALID(*time)) *time += timeline_.pts(timeline_.first);
  }
  outputs_.restart();
  outputs_.push_event(gst_event_new_segment(&sent_segment_), seqnum_);
}

GstFlowReturn TbcDemux::push_next() {
  if (span_.begin >= span_.end) return GST_FLOW_EOS;
  const bool forward = segment_.rate > 0;
  const int64_t frame = forward ? span_.begin++ : --span_.end;
  {
    const std::lock_guard lock(shared_mutex_);
    const GstClockTime reached =
        timeline_.stream_time(std::max(frame + (forward ? 1 : 0), timeline_.first));
    segment_.position =
        std::max(segment_.start, std::min({reached, segment_.stop, timeline_.duration()}));
  }
  if (logs(GST_LEVEL_LOG)) log_frame("frame " + std::to_string(frame));
  const GstFlowReturn flow = outputs_.push_frame(*capture_, frame, timeline_);
  if (flow != GST_FLOW_OK || capture_->sound() == nullptr) return flow;
  return outputs_.push_sound(*capture_->sound(), frame, sent_segment_);
}

void TbcDemux::finish(GstFlowReturn flow) {
  if (flow == GST_FLOW_FLUSHING) return;
  if (flow == GST_FLOW_EOS && (segment_.flags & GST_SEGMENT_FLAG_SEGMENT) != 0) {
    const auto end = static_cast<gint64>(
        segment_.rate > 0 ? std::min(segment_.stop, timeline_.duration()) : segment_.start);
    GstMessage* message = gst_message_new_segment_done(GST_OBJECT(element()), GST_FORMAT_TIME, end);
    if (seqnum_ != GST_SEQNUM_INVALID) gst_message_set_seqnum(message, seqnum_);
    gst_element_post_message(element(), message);
    return outputs_.push_event(gst_event_new_segment_done(GST_FORMAT_TIME, end), seqnum_);
  }
  // Whoever returned GST_FLOW_ERROR has already said why.
  if (flow != GST_FLOW_EOS && flow != GST_FLOW_ERROR) GST_ELEMENT_FLOW_ERROR(element(), flow);
  outputs_.push_event(gst_event_new_eos(), seqnum_);
}

void TbcDemux::loop() {
  const GstFlowReturn flow = guard(GST_FLOW_ERROR, [&] {
    try {
      if (!outputs_.exist()) {
        const std::optional<uint64_t> length = upstream_.length();
        if (!length) throw DataError(about_file(upstream_.name(), "its length is not known"));
        open(length);
      }
      if (segment_due_) start_segment();
      return push_next();
    } catch (const Upstream::Interrupted& interruption) {
      return interruption.flow;
    }
  });
  if (flow == GST_FLOW_OK) return;
  gst_pad_pause_task(sink_);
  finish(flow);
}

// A failure goes upstream as the end of the stream, so that the source adds no error of its own.
GstFlowReturn TbcDemux::chain(BufferPtr buffer) {
  if (pipe_finished_) return GST_FLOW_EOS;
  const GstFlowReturn flow = guard(GST_FLOW_ERROR, [&] { return receive(std::move(buffer)); });
  if (flow == GST_FLOW_OK || flow == GST_FLOW_FLUSHING) return flow;
  pipe_finished_ = true;
  finish(flow);
  return GST_FLOW_EOS;
}

GstFlowReturn TbcDemux::receive(BufferPtr buffer) {
  upstream_.hold(std::move(buffer));
  if (!outputs_.exist()) {
    if (upstream_.received() < std::max(bytes_to_open_, kFirstLook)) return GST_FLOW_OK;
    try {
      // A pipe may claim a length of zero.
      const std::optional<uint64_t> length = upstream_.length();
      open(length >= upstream_.received() ? length : std::nullopt);
    } catch (const NoSignal&) {
      if (upstream_.received() >= kLastLook) throw;
      bytes_to_open_ = 2 * upstream_.received();
      return GST_FLOW_OK;
    }
  }
  if (segment_due_) start_segment();
  return push_received();
}

GstFlowReturn TbcDemux::push_received() {
  while (true) {
    upstream_.release_before(capture_->first_byte(span_.begin));
    if (span_.begin >= span_.end) return GST_FLOW_EOS;
    if (upstream_.received() < capture_->end_byte(span_.begin)) return GST_FLOW_OK;
    if (const GstFlowReturn flow = push_next(); flow != GST_FLOW_OK) return flow;
  }
}

void TbcDemux::end_of_pipe() {
  if (std::exchange(pipe_finished_, true)) return;
  if (!outputs_.exist()) open(upstream_.received());
  if (segment_due_) start_segment();
  if (!total_frames_ && span_.begin < span_.end) set_length(upstream_.received());
  GstFlowReturn flow = GST_FLOW_OK;
  while (flow == GST_FLOW_OK && span_.begin < span_.end &&
         capture_->has_frame(span_.begin, upstream_.received())) {
    flow = push_next();
  }
  finish(flow == GST_FLOW_OK ? GST_FLOW_EOS : flow);
}

void TbcDemux::stopped() {
  outputs_.remove();
  capture_.reset();
  upstream_.restart();
  total_frames_.reset();
  store.report(&DemuxSettings::total_frames, 0);
  bytes_to_open_ = 0;
  pipe_finished_ = false;
  segment_due_ = true;
  seqnum_ = last_seek_ = GST_SEQNUM_INVALID;
  const std::lock_guard lock(shared_mutex_);
  timeline_ = {};
  gst_segment_init(&segment_, GST_FORMAT_TIME);
}

}  // namespace scanline::gst
