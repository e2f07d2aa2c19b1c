#include "gst/shared/output.h"

#include <utility>

namespace scanline::gst {

bool Output::negotiate(GstCaps* choices) {
  const CapsPtr offered(gst_pad_peer_query_caps(pad_, choices));
  CapsPtr caps(gst_caps_intersect_full(choices, offered.get(), GST_CAPS_INTERSECT_FIRST));
  if (gst_caps_is_empty(caps.get())) return false;
  const bool keep = stream_ && gst_caps_is_subset(stream_->caps.get(), caps.get());
  caps.reset(gst_caps_is_fixed(choices) ? gst_caps_ref(choices)
             : keep                     ? gst_caps_ref(stream_->caps.get())
                                        : gst_caps_fixate(caps.release()));
  buffers_.reset();
  copies_.reset();
  stream_.emplace(caps.get());
  const CapsPtr current(gst_pad_get_current_caps(pad_));
  const bool taken = (current && gst_caps_is_equal(current.get(), caps.get())) ||
                     gst_pad_set_caps(pad_, caps.get());
  if (!taken) stream_.reset();
  return taken;
}

void Output::begin_frame(const InputFrame& source) {
  for (int index = 0; index < source.buffer_count(); ++index) {
    discontinuous_ |= GST_BUFFER_IS_DISCONT(source.buffer(index));
  }
  captions_.take_from(source.buffer(0));
  second_captions_due_ = source.buffer_count() == 2;
}

void Output::set_scan_flags(const OutputJob& job, int part, GstBuffer* buffer) const {
  GST_BUFFER_FLAG_UNSET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF |
                                    GST_VIDEO_BUFFER_FLAG_RFF | GST_VIDEO_BUFFER_FLAG_ONEFIELD);
  if (!stream_->interlaced() || stream_->composite) return;
  guint flags = job.frame.interlaced() ? GST_VIDEO_BUFFER_FLAG_INTERLACED : 0;
  bool top_first = job.frame.interlaced() ? job.frame.parity(part) == 0 : job.source.top_first;
  if (job.in.composite) {  // Cropping an odd number of rows turns the order over.
    top_first =
        GST_VIDEO_INFO_FIELD_ORDER(&stream_->video) == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
  }
  if (top_first) flags |= GST_VIDEO_BUFFER_FLAG_TFF;
  if (stream_->alternate() || job.frame.fields == 1) flags |= GST_VIDEO_BUFFER_FLAG_ONEFIELD;
  if (job.frame.fields == 3) flags |= GST_VIDEO_BUFFER_FLAG_RFF;
  GST_BUFFER_FLAG_SET(buffer, flags);
}

// `part` counts the buffers of an output frame: two if it leaves as one field a buffer.
void Output::describe(const OutputJob& job, int part, GstBuffer* buffer) {
  const int last = job.source.buffer_count() - 1;
  const int field = std::min(part + job.moment.field, last);
  const bool whole_frame = job.pacing != Pacing::kPerField && !stream_->alternate();
  GstBuffer* origin = job.source.buffer(field);
  gst_buffer_copy_into(buffer, origin, GST_BUFFER_COPY_FLAGS, 0, -1);
  GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_GAP);
  set_scan_flags(job, part, buffer);

  const int parts = stream_->alternate() ? last + 1 : 1;
  const GstClockTime start = job.moment.duration * part / parts;
  buffer->pts = job.moment.pts + start;
  buffer->duration = job.moment.duration * (part + 1) / parts - start;
  if (job.pacing == Pacing::kPerFrame) {
    buffer->offset = origin->offset;
    buffer->offset_end = origin->offset_end;
  }

  copy_frame_metas(origin, job.in, buffer, *stream_);
  if (field == 1 || whole_frame) end_frame(job.source);
  captions_.give_to(buffer);
  const bool own_timecode = stream_->alternate();
  timecode_.carry(own_timecode ? origin : job.source.buffer(0), job.source.pts, job.in, buffer,
                  *stream_);
}

void Output::end_frame(const InputFrame& source) {
  if (std::exchange(second_captions_due_, false)) captions_.take_from(source.buffer(1));
}

GstFlowReturn Output::push_drawn(const OutputJob& job, const Workers& workers,
                                 FunctionRef<void(const Picture&)> draw,
                                 FunctionRef<void(GstBuffer*, int)> mark) {
  const int parts = stream_->alternate() ? job.source.buffer_count() : 1;
  for (int index = 0; index < parts; ++index) {
    const int part = job.reverse ? parts - 1 - index : index;
    BufferPtr buffer;
    GstFlowReturn flow = buffers_.acquire(*stream_, pad_, buffer);
    if (flow != GST_FLOW_OK) return flow;
    {
      const MappedBuffer mapped(*stream_, buffer.get(), GST_MAP_WRITE,
                                stream_->alternate() ? job.frame.parity(part) : -1);
      const Picture picture = mapped.planes(spare_);
      if (index == 0) draw(picture);
      pack(picture, mapped.packed(), workers);
    }
    describe(job, part, buffer.get());
    mark(buffer.get(), part);
    flow = pass(std::move(buffer));
    if (flow != GST_FLOW_OK) return flow;
  }
  return GST_FLOW_OK;
}

GstFlowReturn Output::push_untouched(const OutputJob& job) {
  GstBuffer* source = job.source.buffer(0);
  BufferPtr buffer(gst_buffer_new());
  gst_buffer_copy_into(buffer.get(), source, GST_BUFFER_COPY_MEMORY, 0, -1);
  if (GstVideoMeta* layout = gst_buffer_get_video_meta(source)) {
    copy_meta(&layout->meta, source, buffer.get());
  }
  // Keeps a pooled source out of its pool while its memory is shared.
  gst_buffer_add_parent_buffer_meta(buffer.get(), source);
  describe(job, 0, buffer.get());
  return pass(std::move(buffer));
}

GstFlowReturn Output::pass(BufferPtr buffer) {
  if (!buffers_.peer_reads(*stream_, pad_, buffer.get())) {
    BufferPtr copy = copies_.acquire_own(*stream_);
    copy_samples(*stream_, buffer.get(), copy.get());
    copy_everything_but_samples(buffer.get(), copy.get());
    buffer = std::move(copy);
  }
  if (std::exchange(discontinuous_, false)) {
    buffer.reset(gst_buffer_make_writable(buffer.release()));
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  }
  ++pushed_;
  return gst_pad_push(pad_, buffer.release());
}

void Output::note_lateness(GstEvent* qos) {
  GstClockTimeDiff lateness = 0;
  GstClockTime time = 0;
  gst_event_parse_qos(qos, nullptr, nullptr, &lateness, &time);
  const bool usable = GST_CLOCK_TIME_IS_VALID(time) && lateness > 0;
  earliest_ = usable ? time + lateness : GST_CLOCK_TIME_NONE;
}

bool Output::drop_if_late(const Moment& moment, const GstSegment& segment) {
  const GstClockTime earliest = earliest_;
  if (!GST_CLOCK_TIME_IS_VALID(earliest) || segment.format != GST_FORMAT_TIME) return false;
  const GstClockTime running = gst_segment_to_running_time(&segment, GST_FORMAT_TIME, moment.pts);
  if (!GST_CLOCK_TIME_IS_VALID(running) || running + moment.duration > earliest) return false;
  GstMessage* message =
      gst_message_new_qos(GST_OBJECT_PARENT(pad_), FALSE, running,
                          gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, moment.pts),
                          moment.pts, moment.duration);
  gst_message_set_qos_values(message, GST_CLOCK_DIFF(running, earliest), 1.0, 1000000);
  gst_message_set_qos_stats(message, GST_FORMAT_BUFFERS, pushed_, ++dropped_);
  gst_element_post_message(GST_PAD_PARENT(pad_), message);
  discontinuous_ = true;
  return true;
}

void Output::flush() {
  captions_.clear();
  timecode_.clear();
  earliest_ = GST_CLOCK_TIME_NONE;
  discontinuous_ = false;
}

void Output::stop() {
  flush();
  buffers_.reset();
  copies_.reset();
  stream_.reset();
  pushed_ = dropped_ = 0;
}

}  // namespace scanline::gst
