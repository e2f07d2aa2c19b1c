// The demuxer's side of the pad protocol: scheduling, seeks and queries.
#include <algorithm>

#include "gst/tbcdemux/demux.h"
#include "gst/tbcdemux/seek.h"

namespace scanline::gst {

TbcDemux::TbcDemux(GstElement* element)
    : Element(element),
      sink_(gst_pad_new_from_template(gst_element_get_pad_template(element, "sink"), "sink")),
      upstream_(sink_),
      outputs_(element) {
  gst_segment_init(&segment_, GST_FORMAT_TIME);
  sent_segment_ = segment_;
  const GstPadActivateFunction on_activate = [](GstPad* pad, GstObject*) {
    const QueryPtr query(gst_query_new_scheduling());
    const bool pull = gst_pad_peer_query(pad, query.get()) &&
                      gst_query_has_scheduling_mode_with_flags(query.get(), GST_PAD_MODE_PULL,
                                                               GST_SCHEDULING_FLAG_SEEKABLE);
    return gst_pad_activate_mode(pad, pull ? GST_PAD_MODE_PULL : GST_PAD_MODE_PUSH, TRUE);
  };
  const GstPadActivateModeFunction on_mode = [](GstPad* pad, GstObject* parent, GstPadMode mode,
                                                gboolean active) -> gboolean {
    if (mode != GST_PAD_MODE_PULL) return TRUE;
    return active ? of<TbcDemux>(parent).start_task() : gst_pad_stop_task(pad);
  };
  const GstPadChainFunction on_buffer = [](GstPad*, GstObject* parent, GstBuffer* buffer) {
    auto& self = of<TbcDemux>(parent);
    return self.guard(GST_FLOW_ERROR, [&] { return self.chain(BufferPtr(buffer)); });
  };
  const GstPadEventFunction on_event = [](GstPad*, GstObject* parent, GstEvent* event) {
    auto& self = of<TbcDemux>(parent);
    return gboolean{self.guard(false, [&] { return self.sink_event(EventPtr(event)); })};
  };
  gst_pad_set_activate_function(sink_, on_activate);
  gst_pad_set_activatemode_function(sink_, on_mode);
  gst_pad_set_chain_function(sink_, on_buffer);
  gst_pad_set_event_function(sink_, on_event);
  gst_element_add_pad(element, sink_);
}

bool TbcDemux::start_task() {
  const GstTaskFunction run = [](gpointer self) { static_cast<TbcDemux*>(self)->loop(); };
  return gst_pad_start_task(sink_, run, this, nullptr) != FALSE;
}

bool TbcDemux::sink_event(EventPtr event) {
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_STREAM_START:
    case GST_EVENT_CAPS:
    case GST_EVENT_SEGMENT:
      return true;
    case GST_EVENT_EOS:
      if (!upstream_.pulls()) end_of_pipe();
      return true;
    case GST_EVENT_FLUSH_STOP:
      if (upstream_.pulls()) break;
      // A pipe cannot seek, so what follows a flush is the stream from its start.
      upstream_.restart();
      pipe_finished_ = false;
      segment_due_ = true;
      {
        const std::lock_guard lock(shared_mutex_);
        segment_.position = 0;
      }
      break;
    default:
      break;
  }
  return gst_pad_event_default(sink_, GST_OBJECT(element()), event.release()) != FALSE;
}

gboolean TbcDemux::on_src_event(GstPad* pad, GstObject* parent, GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK) return gst_pad_event_default(pad, parent, event);
  const EventPtr owned(event);
  auto& self = of<TbcDemux>(parent);
  return self.guard(false, [&] { return self.upstream_.pulls() && self.seek(event); });
}

// Upstream too, which frees a read that has stalled.
void TbcDemux::flush_both_ways(GstEvent* event, guint32 seqnum) {
  gst_event_set_seqnum(event, seqnum);
  gst_pad_push_event(sink_, gst_event_ref(event));
  outputs_.push_event(event, GST_SEQNUM_INVALID);
}

bool TbcDemux::seek(GstEvent* event) {
  const guint32 seqnum = gst_event_get_seqnum(event);
  if (last_seek_ == seqnum) return true;  // Each sink sends the same seek.
  std::unique_lock lock(shared_mutex_);
  const std::optional<Seek> request = Seek::parse(event, timeline_, segment_);
  lock.unlock();
  if (!request) return false;
  if (last_seek_.exchange(seqnum) == seqnum) return true;

  const bool flush = (request->flags & GST_SEEK_FLAG_FLUSH) != 0;
  if (flush) flush_both_ways(gst_event_new_flush_start(), seqnum);
  gst_pad_pause_task(sink_);

  GST_PAD_STREAM_LOCK(sink_);
  lock.lock();
  request->apply(segment_, timeline_);
  lock.unlock();
  log_info("sought frame " + std::to_string(timeline_.frame_at(segment_.position)) + " at rate " +
           std::to_string(segment_.rate));
  if (flush) flush_both_ways(gst_event_new_flush_stop(TRUE), seqnum);
  if ((request->flags & GST_SEEK_FLAG_SEGMENT) != 0) {
    GstMessage* message = gst_message_new_segment_start(GST_OBJECT(element()), GST_FORMAT_TIME,
                                                        static_cast<gint64>(segment_.position));
    gst_message_set_seqnum(message, seqnum);
    gst_element_post_message(element(), message);
  }
  seqnum_ = seqnum;
  segment_due_ = true;
  start_task();
  GST_PAD_STREAM_UNLOCK(sink_);
  return true;
}

Timeline TbcDemux::timeline() const {
  const std::lock_guard lock(shared_mutex_);
  return timeline_;
}

gboolean TbcDemux::on_src_query(GstPad* pad, GstObject* parent, GstQuery* query) {
  auto& self = of<TbcDemux>(parent);
  return self.guard(false, [&] { return self.query(pad, query); });
}

bool TbcDemux::query(GstPad* pad, GstQuery* query) const {
  std::unique_lock lock(shared_mutex_);
  const Timeline frames = timeline_;
  const GstSegment segment = segment_;
  lock.unlock();
  GstFormat format = GST_FORMAT_UNDEFINED;
  const auto in_format = [&](GstClockTime time) {
    return convert(frames, GST_FORMAT_TIME, static_cast<gint64>(time), format);
  };
  const auto answer = [&](GstClockTime time, void (*set)(GstQuery*, GstFormat, gint64)) {
    const std::optional<gint64> value = in_format(time);
    if (value >= 0) set(query, format, *value);
    return value >= 0;
  };
  switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_DURATION:
      gst_query_parse_duration(query, &format, nullptr);
      return answer(frames.duration(), gst_query_set_duration);
    case GST_QUERY_POSITION:
      gst_query_parse_position(query, &format, nullptr);
      return answer(segment.position, gst_query_set_position);
    case GST_QUERY_SEEKING: {
      gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
      const std::optional<gint64> end = in_format(frames.duration());
      gst_query_set_seeking(query, format, end && upstream_.pulls(), 0, end.value_or(-1));
      return true;
    }
    case GST_QUERY_SEGMENT:
      gst_query_set_segment(query, segment.rate, GST_FORMAT_TIME,
                            static_cast<gint64>(segment.start),
                            static_cast<gint64>(std::min(segment.stop, frames.duration())));
      return true;
    case GST_QUERY_CONVERT: {
      GstFormat from = GST_FORMAT_UNDEFINED;
      gint64 value = 0;
      gst_query_parse_convert(query, &from, &value, &format, nullptr);
      const std::optional<gint64> result = convert(frames, from, value, format);
      if (result) gst_query_set_convert(query, from, value, format, *result);
      return result.has_value();
    }
    case GST_QUERY_CUSTOM:
      lock.lock();
      add_source_files(query, files_);
      lock.unlock();
      return gst_pad_query_default(pad, GST_OBJECT(element()), query) != FALSE;
    case GST_QUERY_SCHEDULING:
      return false;  // Upstream's bytes can be pulled, but frames cannot.
    default:
      return gst_pad_query_default(pad, GST_OBJECT(element()), query) != FALSE;
  }
}

}  // namespace scanline::gst
