#include "pipelines/scanline/pictures/picture_chain.h"

#include <algorithm>
#include <utility>

#include "gst/chain/elements.h"
#include "gst/shared/stream.h"
#include "pipelines/scanline/media/failures.h"

namespace scanline::command {
namespace {

bool crops(const chain::Plan::Entry& entry) { return entry.step.crops; }

}  // namespace

PictureChain::PictureChain(const chain::Plan& plan, int depth) : plan_(plan), depth_(depth) {
  // A crop alone needs no element, and so keeps every sample of any format.
  if (std::ranges::all_of(plan.entries, crops)) return;
  const PictureFormat& format = plan.takes.format;
  if (std::max(format.width, format.height) > gst::kMaxPictureSize) {
    throw DataError("the pictures are " + std::to_string(format.width) + "x" +
                    std::to_string(format.height) + ", and at most " +
                    std::to_string(gst::kMaxPictureSize) +
                    " in either direction can be restored; export keeps them as they are");
  }
  start_gstreamer();
  bin_.reset(GST_ELEMENT(gst_object_ref_sink(gst_bin_new(nullptr))));
  bus_.reset(gst_bus_new());
  gst_element_set_bus(bin_.get(), bus_.get());
  add_elements();
  link_pads();
  gst_element_set_state(bin_.get(), GST_STATE_PLAYING);
  gst_pad_push_event(in_.get(), gst_event_new_stream_start("pictures"));
}

void PictureChain::add_elements() {
  for (const chain::Plan::Entry& entry : plan_.entries) {
    gst::ObjectPtr<GstElement> element;
    try {
      element = chain::make_element(entry.step);
    } catch (const SettingError& error) {
      throw UsageError(as_option(error));
    }
    gst_bin_add(GST_BIN(bin_.get()), element.get());
    if (!elements_.empty()) {
      gst_element_link_pads_full(elements_.back(), "src", element.get(), "sink",
                                 GST_PAD_LINK_CHECK_NOTHING);
    }
    elements_.push_back(element.get());
  }
}

PictureChain::~PictureChain() {
  if (!bin_) return;
  gst_element_set_state(bin_.get(), GST_STATE_NULL);
  gst_bus_set_flushing(bus_.get(), TRUE);  // Its messages hold the elements, which hold it.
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
    const AVRational rate =
        rational(static_cast<PictureChain*>(pad->element_private)->plan_.makes.rate);
    gst::CapsPtr caps(gst_caps_new_simple("video/x-raw", "framerate", GST_TYPE_FRACTION, rate.num,
                                          rate.den, nullptr));
    GstCaps* filter = nullptr;
    gst_query_parse_caps(query, &filter);
    if (filter != nullptr) caps.reset(gst_caps_intersect(filter, caps.get()));
    gst_query_set_caps_result(query, caps.get());
    return TRUE;
  };
  gst_pad_set_query_function(in_.get(), [](GstPad* pad, GstObject*, GstQuery* query) -> gboolean {
    return GST_QUERY_TYPE(query) == GST_QUERY_LATENCY ? TRUE
                                                      : gst_pad_query_default(pad, nullptr, query);
  });
  gst_pad_set_element_private(out_.get(), this);
  gst_pad_set_chain_function(out_.get(), on_buffer);
  gst_pad_set_event_function(out_.get(), on_event);
  gst_pad_set_query_function(out_.get(), on_query);
  const gst::ObjectPtr<GstPad> first(gst_element_get_static_pad(elements_.front(), "sink"));
  const gst::ObjectPtr<GstPad> last(gst_element_get_static_pad(elements_.back(), "src"));
  gst_pad_link_full(in_.get(), first.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_link_full(last.get(), out_.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active(in_.get(), TRUE);
  gst_pad_set_active(out_.get(), TRUE);
}

void PictureChain::announce(const Shape& shape) {
  GstVideoInfo info;
  const bool fields = plan_.takes.interlaced();
  gst_video_info_set_interlaced_format(
      &info, gst_format_of(shape.format),
      fields ? GST_VIDEO_INTERLACE_MODE_MIXED : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE, shape.width,
      shape.height);
  info.chroma_site = shape.chroma_site == AVCHROMA_LOC_CENTER ? GST_VIDEO_CHROMA_SITE_JPEG
                                                              : GST_VIDEO_CHROMA_SITE_MPEG2;
  info.fps_n = plan_.takes.rate.num;
  info.fps_d = plan_.takes.rate.den;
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

void PictureChain::push(FramePtr picture) {
  // The flags of soft pulldown are right, wherever it turns up. Other flags give way to the survey.
  const bool repeats = fields_of(*picture) == 3;
  const bool soft = std::exchange(after_repeat_, repeats) || repeats || plan_.takes.soft_pulldown;
  if (!soft || order_of(*picture) != Scan::kProgressive) set_order(*picture, plan_.takes.scan);
  if (std::ranges::any_of(plan_.entries, crops)) picture = as_planned(std::move(picture));
  if (bin_) {
    picture = converter_.to_working_format(std::move(picture), depth_);
    announce(Shape::of(*picture));
    raise_errors(gst_pad_push(in_.get(), buffer_of(std::move(picture), info_).release()) !=
                 GST_FLOW_OK);
    return;
  }
  if (!plan_.makes.interlaced()) set_order(*picture, Scan::kProgressive);
  const chain::Shape& makes = plan_.makes;
  if (!plan_.entries.empty())
    apply_crop(*picture, {makes.format.width, makes.format.height, makes.left, makes.top});
  sink_(std::move(picture));
}

// A crop is stated for the commonest shape, so a picture of another is first fitted to that.
FramePtr PictureChain::as_planned(FramePtr picture) {
  Shape planned = Shape::of(*picture);
  planned.matrix = planned.likely_matrix();
  planned.width = plan_.takes.format.width;
  planned.height = plan_.takes.format.height;
  planned.pixel_aspect = rational(plan_.takes.pixel_aspect);
  if (planned.same_frame(Shape::of(*picture))) return picture;
  planned.format = working_format(planned.format);
  return fitter_.convert(std::move(picture), planned);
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
    FramePtr picture = frame_of(buffer.get(), info);
    Shape shape = shape_;
    if (info.width != shape.width || info.height != shape.height || info.par_n != info_.par_n ||
        info.par_d != info_.par_d) {
      shape.width = info.width;
      shape.height = info.height;
      shape.pixel_aspect = {info.par_n, info.par_d};
    }
    if (info.finfo != info_.finfo) shape.format = AV_PIX_FMT_YUV422P;  // Widened from 4:1:1.
    shape.label(*picture);
    set_order(*picture, plan_.makes.scan);
    sink_(std::move(picture));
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
  if (failed) {
    throw DataError("these pictures cannot be restored, as the limit is " +
                    std::to_string(gst::kMaxPictureSize) +
                    " in either direction; export keeps them as they are");
  }
}

Time PictureChain::delay(size_t entry) const {
  const gst::QueryPtr query(gst_query_new_latency());
  const gst::ObjectPtr<GstPad> pad(gst_element_get_static_pad(elements_[entry], "src"));
  GstClockTime latency = 0;
  if (gst_pad_query(pad.get(), query.get()))
    gst_query_parse_latency(query.get(), nullptr, &latency, nullptr);
  return static_cast<Time>(latency);
}

double PictureChain::gauge(size_t entry) const {
  double value = 0;
  g_object_get(elements_[entry], plan_.entries[entry].stage->gauge.property, &value, nullptr);
  return value;
}

}  // namespace scanline::command
