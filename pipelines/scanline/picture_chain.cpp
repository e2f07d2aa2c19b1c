#include "pipelines/scanline/picture_chain.h"

#include <algorithm>
#include <utility>

#include "common/base/cpu.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(scanline);
}

namespace scanline::command {
namespace {

// A buffer, mapped, for as long as a frame borrows its samples.
FramePtr borrow(GstBuffer* buffer, GstVideoInfo info, const Shape& shape) {
  auto mapped = std::make_unique<GstVideoFrame>();
  if (!gst_video_frame_map(mapped.get(), &info, buffer, GST_MAP_READ))
    throw DataError("cannot map a picture");
  FramePtr frame = new_frame();
  shape.label(*frame);
  for (guint p = 0; p < GST_VIDEO_INFO_N_PLANES(&info); ++p) {
    frame->data[p] = static_cast<uint8_t*>(mapped->data[p]);
    frame->linesize[p] = mapped->info.stride[p];
  }
  const auto release = [](void* owner, uint8_t*) {
    const std::unique_ptr<GstVideoFrame> owned(static_cast<GstVideoFrame*>(owner));
    gst_video_frame_unmap(owned.get());
  };
  frame->buf[0] = av_buffer_create(frame->data[0], info.size, release, mapped.release(),
                                   AV_BUFFER_FLAG_READONLY);
  if (frame->buf[0] == nullptr) throw std::bad_alloc();
  frame->pts = static_cast<Time>(buffer->pts);

  std::vector<uint8_t> captions;
  gpointer state = nullptr;
  while (GstMeta* meta =
             gst_buffer_iterate_meta_filtered(buffer, &state, GST_VIDEO_CAPTION_META_API_TYPE)) {
    const auto* caption = reinterpret_cast<GstVideoCaptionMeta*>(meta);
    captions.insert(captions.end(), caption->data, caption->data + caption->size);
  }
  set_captions(*frame, captions);
  return frame;
}

}  // namespace

void start_gstreamer() {
  [[maybe_unused]] static const bool kStarted = [] {
    // The command needs no other plugin, so it need not wait while they are all looked through.
    g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
    gst_init(nullptr, nullptr);
    choose_cpu();  // Here a bad SCANLINE_CPU is an error of ours, not a plugin that fails.
    GST_PLUGIN_STATIC_REGISTER(scanline);
    return true;
  }();
}

PictureChain::PictureChain(const Treatment& treatment, Sink sink)
    : treatment_(treatment), sink_(std::move(sink)) {
  if (treatment.elements.empty()) return;
  start_gstreamer();
  GError* error = nullptr;
  GstElement* bin = gst_parse_bin_from_description_full(treatment.launch().c_str(), TRUE, nullptr,
                                                        GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (bin == nullptr) {
    const std::unique_ptr<GError, decltype(&g_error_free)> owned(error, g_error_free);
    throw UsageError(error->message);
  }
  bin_.reset(GST_ELEMENT(gst_object_ref_sink(bin)));
  bus_.reset(gst_bus_new());
  gst_element_set_bus(bin, bus_.get());
  link_pads();
  gst_element_set_state(bin, GST_STATE_PLAYING);
  gst_pad_push_event(in_.get(), gst_event_new_stream_start("pictures"));
}

PictureChain::~PictureChain() {
  if (bin_) gst_element_set_state(bin_.get(), GST_STATE_NULL);
}

void PictureChain::link_pads() {
  in_.reset(GST_PAD(gst_object_ref_sink(gst_pad_new("in", GST_PAD_SRC))));
  out_.reset(GST_PAD(gst_object_ref_sink(gst_pad_new("out", GST_PAD_SINK))));
  const GstPadChainFunction on_buffer = [](GstPad* pad, GstObject*, GstBuffer* buffer) {
    return static_cast<PictureChain*>(pad->element_private)->receive(gst::BufferPtr(buffer));
  };
  const GstPadEventFunction on_event = [](GstPad*, GstObject*, GstEvent* event) -> gboolean {
    gst_event_unref(event);
    return TRUE;
  };
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject*, GstQuery* query) -> gboolean {
    if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION) {
      gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
      return TRUE;
    }
    if (GST_QUERY_TYPE(query) != GST_QUERY_CAPS) return gst_pad_query_default(pad, nullptr, query);
    // A file has one rate, which linedouble must keep whatever cadence it meets.
    const AVRational rate = static_cast<PictureChain*>(pad->element_private)->treatment_.rate;
    gst::CapsPtr caps(gst_caps_new_simple("video/x-raw", "framerate", GST_TYPE_FRACTION, rate.num,
                                          rate.den, nullptr));
    GstCaps* filter = nullptr;
    gst_query_parse_caps(query, &filter);
    if (filter != nullptr) caps.reset(gst_caps_intersect(filter, caps.get()));
    gst_query_set_caps_result(query, caps.get());
    return TRUE;
  };
  gst_pad_set_element_private(out_.get(), this);
  gst_pad_set_chain_function(out_.get(), on_buffer);
  gst_pad_set_event_function(out_.get(), on_event);
  gst_pad_set_query_function(out_.get(), on_query);
  const gst::ObjectPtr<GstPad> first(gst_element_get_static_pad(bin_.get(), "sink"));
  const gst::ObjectPtr<GstPad> last(gst_element_get_static_pad(bin_.get(), "src"));
  gst_pad_link_full(in_.get(), first.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_link_full(last.get(), out_.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active(in_.get(), TRUE);
  gst_pad_set_active(out_.get(), TRUE);
}

void PictureChain::announce(const Shape& shape) {
  GstVideoInfo info;
  const bool fields = treatment_.order != FieldOrder::kProgressive;
  gst_video_info_set_interlaced_format(
      &info, gst_format_of(shape.format),
      fields ? GST_VIDEO_INTERLACE_MODE_MIXED : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE, shape.width,
      shape.height);
  info.fps_n = treatment_.input_rate.num;
  info.fps_d = treatment_.input_rate.den;
  if (shape.pixel_aspect.num > 0)
    std::tie(info.par_n, info.par_d) = std::pair(shape.pixel_aspect.num, shape.pixel_aspect.den);
  info.colorimetry.range =
      shape.full_range() ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
  const bool first = info_.size == 0;
  if (!first && gst_video_info_is_equal(&info, &info_)) return;
  const gst::CapsPtr caps(gst_video_info_to_caps(&info));
  raise_errors(!gst_pad_push_event(in_.get(), gst_event_new_caps(caps.get())));
  info_ = info;
  shape_ = shape;
  if (!first) return;
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_pad_push_event(in_.get(), gst_event_new_segment(&segment));
}

gst::BufferPtr PictureChain::wrap(FramePtr picture) {
  gst::BufferPtr buffer(gst_buffer_new());
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  const int planes = av_pix_fmt_count_planes(format_of(*picture));
  for (int p = 0; p < planes; ++p) {
    const gsize size = gsize(picture->linesize[p]) * GST_VIDEO_INFO_COMP_HEIGHT(&info_, p);
    offsets[p] = gst_buffer_get_size(buffer.get());
    gst_buffer_append_memory(
        buffer.get(), gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, picture->data[p], size, 0,
                                             size, share(*picture).release(), [](gpointer frame) {
                                               const FramePtr owned(static_cast<AVFrame*>(frame));
                                             }));
  }
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE,
                                 GST_VIDEO_INFO_FORMAT(&info_), picture->width, picture->height,
                                 planes, offsets.data(), picture->linesize);
  buffer->pts = std::max<Time>(picture->pts, 0);
  buffer->duration = frames_time(fields_of(*picture), treatment_.input_rate) / 2;
  const FieldOrder order = order_of(*picture);
  if (order != FieldOrder::kProgressive)
    GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (order == FieldOrder::kTopFirst) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
  if (fields_of(*picture) == 3) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_RFF);
  if (const std::span captions = captions_of(*picture); !captions.empty()) {
    gst_buffer_add_video_caption_meta(buffer.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW,
                                      captions.data(), captions.size());
  }
  return buffer;
}

void PictureChain::push(FramePtr picture) {
  // The flags of soft pulldown are right, wherever it turns up. Other flags give way to the survey.
  const bool repeats = fields_of(*picture) == 3;
  const bool soft = std::exchange(after_repeat_, repeats) || repeats || treatment_.soft_pulldown;
  if (!soft || order_of(*picture) != FieldOrder::kProgressive)
    set_order(*picture, treatment_.order);
  if (bin_) {
    picture = converter_.to_working_format(std::move(picture));
    announce(Shape::of(*picture));
    raise_errors(gst_pad_push(in_.get(), wrap(std::move(picture)).release()) != GST_FLOW_OK);
    return;
  }
  if (!treatment_.interlaced) set_order(*picture, FieldOrder::kProgressive);
  sink_(std::move(picture));
}

void PictureChain::finish() {
  if (!bin_ || info_.size == 0) return;
  gst_pad_push_event(in_.get(), gst_event_new_eos());
  raise_errors(false);
}

// Each element sends on what it holds before it takes new caps, so until announce() has returned
// every picture that comes is of the old shape.
GstFlowReturn PictureChain::receive(gst::BufferPtr buffer) noexcept {
  try {
    const gst::CapsPtr caps(gst_pad_get_current_caps(out_.get()));
    GstVideoInfo info;
    gst_video_info_from_caps(&info, caps.get());
    sink_(borrow(buffer.get(), info, shape_));
    return GST_FLOW_OK;
  } catch (...) {
    failure_ = std::current_exception();
    return GST_FLOW_ERROR;
  }
}

void PictureChain::raise_errors(bool failed) {
  if (failure_) std::rethrow_exception(failure_);
  if (const gst::MessagePtr message{gst_bus_pop_filtered(bus_.get(), GST_MESSAGE_ERROR)}) {
    GError* error = nullptr;
    gst_message_parse_error(message.get(), &error, nullptr);
    const std::unique_ptr<GError, decltype(&g_error_free)> owned(error, g_error_free);
    throw DataError(error->message);
  }
  if (failed) throw DataError("the elements cannot take these pictures: they may be too large");
}

std::optional<double> PictureChain::reading(const char* element, const char* property) const {
  if (!bin_) return std::nullopt;
  for (const GList* child = GST_BIN_CHILDREN(bin_.get()); child != nullptr; child = child->next) {
    if (std::string_view(GST_OBJECT_NAME(gst_element_get_factory(GST_ELEMENT(child->data)))) !=
        element)
      continue;
    double value = 0;
    g_object_get(child->data, property, &value, nullptr);
    return value;
  }
  return std::nullopt;
}

}  // namespace scanline::command
