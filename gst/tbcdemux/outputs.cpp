#include "gst/tbcdemux/outputs.h"

#include <gst/audio/audio.h>

#include <utility>

#include "gst/shared/composite_caps.h"
#include "gst/shared/element.h"
#include "gst/shared/frame_data_metas.h"
#include "gst/shared/mapped_buffer.h"

namespace scanline::gst {
namespace {

CapsPtr sound_caps(const Sound& sound) {
  const int bits = 8 * sound.source().word_bytes;
  GstAudioInfo info;
  gst_audio_info_set_format(&info,
                            gst_audio_format_build_integer(TRUE, G_LITTLE_ENDIAN, bits, bits),
                            sound.rate(), sound.source().channels, nullptr);
  return CapsPtr(gst_audio_info_to_caps(&info));
}

ObjectPtr<GstBufferPool> sound_pool(const Sound& sound) {
  ObjectPtr<GstBufferPool> pool(gst_buffer_pool_new());
  GstStructure* config = gst_buffer_pool_get_config(pool.get());
  const int64_t longest = sound.first_sample(1) * sound.source().sample_bytes();
  gst_buffer_pool_config_set_params(config, nullptr, longest, 0, 0);
  gst_buffer_pool_set_config(pool.get(), config);
  gst_buffer_pool_set_active(pool.get(), TRUE);
  return pool;
}

// Keeps the group of a stream that upstream has already started.
guint group_id(GstPad* sink) {
  const EventPtr start(gst_pad_get_sticky_event(sink, GST_EVENT_STREAM_START, 0));
  guint id = 0;
  return start && gst_event_parse_group_id(start.get(), &id) ? id : gst_util_group_id_next();
}

}  // namespace

void Outputs::add_templates(GstElementClass* klass) {
  add_pad_template(klass, "video", GST_PAD_SRC, any_composite_template(), GST_PAD_SOMETIMES);
  add_pad_template(klass, "audio", GST_PAD_SRC,
                   "audio/x-raw, format=(string){S16LE, S24LE, S32LE}, layout=(string)interleaved, "
                   "rate=(int)[1000, 768000], channels=(int)[1, 2]",
                   GST_PAD_SOMETIMES);
}

void Outputs::create(Capture& capture, GstPad* sink, GstPadEventFunction on_event,
                     GstPadQueryFunction on_query) {
  const guint group = group_id(sink);
  const auto make_pad = [&](const char* name, GstCaps* caps) {
    GstPad* pad = gst_pad_new_from_template(gst_element_get_pad_template(element_, name), name);
    gst_pad_set_event_function(pad, on_event);
    gst_pad_set_query_function(pad, on_query);
    gst_pad_use_fixed_caps(pad);
    gst_pad_set_active(pad, TRUE);
    const std::string id = take_string(gst_pad_create_stream_id(pad, element_, name));
    GstEvent* start = gst_event_new_stream_start(id.c_str());
    gst_event_set_group_id(start, group);
    gst_pad_push_event(pad, start);
    gst_pad_set_caps(pad, caps);
    gst_flow_combiner_add_pad(flows_.get(), pad);
    return pad;
  };
  stream_.emplace(composite_caps(capture.format()).get());
  video_ = make_pad("video", stream_->caps.get());
  if (const Sound* sound = capture.sound()) {
    audio_ = make_pad("audio", sound_caps(*sound).get());
    sound_pool_ = sound_pool(*sound);
  }
  for (GstPad* pad : {video_, audio_}) {
    if (pad != nullptr) gst_element_add_pad(element_, pad);
  }
  gst_element_no_more_pads(element_);
}

void Outputs::remove() {
  gst_flow_combiner_clear(flows_.get());
  for (GstPad** pad : {&video_, &audio_}) {
    if (*pad != nullptr) gst_element_remove_pad(element_, std::exchange(*pad, nullptr));
  }
  frames_.reset();
  if (sound_pool_) gst_buffer_pool_set_active(sound_pool_.get(), FALSE);
  sound_pool_.reset();
}

void Outputs::push_event(GstEvent* event, guint32 seqnum) const {
  const EventPtr owned(event);
  if (seqnum != GST_SEQNUM_INVALID) gst_event_set_seqnum(event, seqnum);
  for (GstPad* pad : {video_, audio_}) {
    if (pad != nullptr) gst_pad_push_event(pad, gst_event_ref(event));
  }
}

void Outputs::restart() {
  gst_flow_combiner_reset(flows_.get());
  video_break_ = audio_break_ = true;
}

GstFlowReturn Outputs::push(GstPad* pad, BufferPtr buffer, bool discontinuous) {
  if (discontinuous) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  return gst_flow_combiner_update_pad_flow(flows_.get(), pad, gst_pad_push(pad, buffer.release()));
}

GstFlowReturn Outputs::push_frame(Capture& capture, int64_t frame, const Timeline& timeline) {
  BufferPtr buffer = frames_.acquire_own(*stream_);
  {
    PictureBuffer unused;
    const MappedBuffer mapped(*stream_, buffer.get(), GST_MAP_WRITE);
    capture.read_frame(frame, mapped.planes(unused));
  }
  add_frame_data(buffer.get(), capture.frame_data(frame), capture.format());
  buffer->pts = timeline.pts(frame);
  buffer->duration = timeline.pts(frame + 1) - buffer->pts;
  buffer->offset = frame;
  buffer->offset_end = frame + 1;
  return push(video_, std::move(buffer), std::exchange(video_break_, false));
}

GstFlowReturn Outputs::push_sound(Sound& sound, int64_t frame, const GstSegment& segment) {
  const int64_t begin = sound.first_sample(frame);
  const int64_t end = sound.first_sample(frame + 1);
  const auto sample_from = [&](GstClockTime time) {
    const auto sample = gst_util_uint64_scale_ceil(time, sound.rate(), GST_SECOND);
    return static_cast<int64_t>(std::clamp<guint64>(sample, begin, end));
  };
  const int64_t first = sample_from(segment.start);
  const int64_t last = GST_CLOCK_TIME_IS_VALID(segment.stop) ? sample_from(segment.stop) : end;
  if (first >= last) return GST_FLOW_OK;

  GstBuffer* acquired = nullptr;
  const GstFlowReturn flow = gst_buffer_pool_acquire_buffer(sound_pool_.get(), &acquired, nullptr);
  if (flow != GST_FLOW_OK) return flow;
  BufferPtr buffer(acquired);
  const int bytes = sound.source().sample_bytes();
  const std::span<const std::byte> samples = sound.read(frame);
  gst_buffer_set_size(acquired, gst_buffer_fill(acquired, 0, &samples[(first - begin) * bytes],
                                                (last - first) * bytes));
  buffer->pts = gst_util_uint64_scale(first, GST_SECOND, sound.rate());
  buffer->duration = gst_util_uint64_scale(last, GST_SECOND, sound.rate()) - buffer->pts;
  buffer->offset = first;
  buffer->offset_end = last;
  // Backwards, each buffer's samples still run forwards, so each is a break.
  return push(audio_, std::move(buffer), std::exchange(audio_break_, false) || segment.rate < 0);
}

}  // namespace scanline::gst
