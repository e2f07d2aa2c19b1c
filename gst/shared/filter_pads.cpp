// The filter's side of the pad protocol: events and queries.
#include "gst/shared/filter.h"
#include "gst/shared/latency.h"

namespace scanline::gst {
namespace {

GstPad* add_pad(GstElement* element, const char* name) {
  GstPad* pad = gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
  gst_element_add_pad(element, pad);
  return pad;
}

}  // namespace

Filter::Filter(GstElement* element)
    : Element(element), sink_(add_pad(element, "sink")), output_(add_pad(element, "src")) {
  gst_segment_init(&segment_, GST_FORMAT_TIME);
  const GstPadChainFunction on_buffer = [](GstPad*, GstObject* parent, GstBuffer* buffer) {
    auto& self = of<Filter>(parent);
    return self.guard(GST_FLOW_ERROR, [&] { return self.chain(BufferPtr(buffer)); });
  };
  const GstPadEventFunction on_sink_event = [](GstPad*, GstObject* parent, GstEvent* event) {
    auto& self = of<Filter>(parent);
    return gboolean{self.guard(false, [&] { return self.sink_event(EventPtr(event)); })};
  };
  const GstPadEventFunction on_src_event = [](GstPad* pad, GstObject* parent, GstEvent* event) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_QOS) of<Filter>(parent).output_.note_lateness(event);
    return gst_pad_event_default(pad, parent, event);
  };
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* parent, GstQuery* query) {
    auto& self = of<Filter>(parent);
    return gboolean{self.guard(false, [&] { return self.query(pad, query); })};
  };
  GST_PAD_SET_ACCEPT_INTERSECT(sink_);  // Progressive caps may leave interlace-mode out.
  gst_pad_set_chain_function(sink_, on_buffer);
  gst_pad_set_event_function(sink_, on_sink_event);
  gst_pad_set_query_function(sink_, on_query);
  gst_pad_set_event_function(output_.pad(), on_src_event);
  gst_pad_set_query_function(output_.pad(), on_query);
}

bool Filter::sink_event(EventPtr event) {
  // A failure to drain must not hold back the event: end of stream has to arrive.
  const auto drain_first = [&] { guard(GST_FLOW_ERROR, [&] { return drain(); }); };
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_CAPS: {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event.get(), &caps);
      return set_caps(caps);
    }
    case GST_EVENT_SEGMENT:
      drain_first();
      frames_.restart();
      gst_event_copy_segment(event.get(), &segment_);
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_STREAM_GROUP_DONE:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_GAP:
    case GST_EVENT_EOS:
      drain_first();
      break;
    case GST_EVENT_FLUSH_STOP: {
      const bool forwarded = gst_pad_push_event(output_.pad(), event.release()) != FALSE;
      flush();
      return forwarded;
    }
    default:
      if (gst_video_event_parse_still_frame(event.get(), nullptr)) {
        drain_first();
      } else if (GST_EVENT_IS_SERIALIZED(event.get()) && frames_.newest() != nullptr) {
        frames_.newest()->later_events.push_back(std::move(event));
        return true;
      }
  }
  return gst_pad_event_default(sink_, GST_OBJECT(element()), event.release()) != FALSE;
}

bool Filter::query(GstPad* pad, GstQuery* query) {
  switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_CAPS:
      answer_caps(pad, query);
      return true;
    case GST_QUERY_LATENCY:
      if (pad != sink_) return answer_latency(query);
      break;
    case GST_QUERY_ALLOCATION:
      return pad == sink_ && answer_allocation(query);
    default:
      break;
  }
  return gst_pad_query_default(pad, GST_OBJECT(element()), query) != FALSE;
}

CapsPtr Filter::transform_caps(GstPadDirection /*from*/, GstCaps* caps) const {
  return CapsPtr(gst_caps_ref(caps));
}

void Filter::answer_caps(GstPad* pad, GstQuery* query) const {
  GstPad* other = pad == sink_ ? output_.pad() : sink_;
  const auto within = [](GstCaps* caps, GstCaps* limit) {
    return CapsPtr(gst_caps_intersect_full(caps, limit, GST_CAPS_INTERSECT_FIRST));
  };
  const CapsPtr other_template(gst_pad_get_pad_template_caps(other));
  const CapsPtr own_template(gst_pad_get_pad_template_caps(pad));
  CapsPtr caps(gst_pad_peer_query_caps(other, nullptr));
  caps = within(caps.get(), other_template.get());
  caps = transform_caps(GST_PAD_DIRECTION(other), caps.get());
  caps = within(caps.get(), own_template.get());
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  if (filter != nullptr) caps = within(filter, caps.get());
  gst_query_set_caps_result(query, caps.get());
}

bool Filter::peer_accepts(GstCaps* caps) const {
  const CapsPtr offered(gst_pad_peer_query_caps(output_.pad(), caps));
  return gst_caps_can_intersect(offered.get(), caps) != FALSE;
}

bool Filter::answer_allocation(GstQuery* query) const {
  const bool passing = planned_ && plan_.passthrough;
  if (passing && !gst_pad_peer_query(output_.pad(), query)) return false;
  if (!passing) gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  // A property may end the passing at any frame, and pictures are read whole: upstream must crop.
  guint index = 0;
  while (!(in_ && in_->foreign) &&
         gst_query_find_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, &index)) {
    gst_query_remove_nth_allocation_meta(query, index);
  }
  return true;
}

bool Filter::answer_latency(GstQuery* query) const {
  if (!gst_pad_peer_query(sink_, query)) return false;
  add_latency(query, latency_);
  return true;
}

}  // namespace scanline::gst
