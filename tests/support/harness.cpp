#include "tests/support/harness.h"

#include <stdexcept>

namespace scanline::test {
namespace {

// GStreamer's row functions work on A, Y, U, V or A, R, G, B, in 8 or 16 bits.
class Rows {
 public:
  Rows(const GstVideoInfo& info, GstBuffer* buffer, GstMapFlags access)
      : layout_(info.finfo), wide_(layout_->bits > 8), row_((info.width + 8) * 4) {
    if (!gst_video_frame_map(&frame_, &info, buffer, access)) throw std::runtime_error("no map");
    const bool woven = GST_VIDEO_INFO_IS_INTERLACED(&info) &&
                       info.interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE;
    // Its interlaced 4:2:0 addressing runs past the plane unless the fields are of equal size.
    if (woven && info.height % 4 == 0) flags_ = GST_VIDEO_PACK_FLAG_INTERLACED;
  }
  ~Rows() { gst_video_frame_unmap(&frame_); }

  void read(int y) {
    layout_->unpack_func(layout_, flags_, row_.data(), frame_.data, frame_.info.stride, 0, y,
                         frame_.info.width);
  }
  void write(int y) {
    layout_->pack_func(layout_, flags_, row_.data(), 0, frame_.data, frame_.info.stride,
                       GST_VIDEO_CHROMA_SITE_UNKNOWN, y, frame_.info.width);
  }
  int get(int component, int x) {
    return wide_ ? row_[index(component, x)] >> spare_bits() : bytes()[index(component, x)];
  }
  void put(int component, int x, int code) {
    if (wide_) {
      row_[index(component, x)] = code << spare_bits();
    } else {
      bytes()[index(component, x)] = code;
    }
  }

 private:
  static int index(int component, int x) { return 4 * x + (component + 1) % 4; }
  int spare_bits() const { return 16 - static_cast<int>(layout_->depth[0]); }
  uint8_t* bytes() { return reinterpret_cast<uint8_t*>(row_.data()); }

  const GstVideoFormatInfo* layout_;
  bool wide_;
  std::vector<uint16_t> row_;
  GstVideoFrame frame_{};
  GstVideoPackFlags flags_ = GST_VIDEO_PACK_FLAG_NONE;
};

}  // namespace

Image::Image(const GstVideoInfo& info, GstBuffer* buffer)
    : width(info.width), height(GST_VIDEO_INFO_FIELD_HEIGHT(&info)), codes_(4L * width * height) {
  Rows rows(info, buffer, GST_MAP_READ);
  const auto components = static_cast<int>(info.finfo->n_components);
  for (int y = 0; y < height; ++y) {
    rows.read(y);
    for (int x = 0; x < width; ++x) {
      for (int c = 0; c < components; ++c) codes_[(y * width + x) * 4 + c] = rows.get(c, x);
    }
  }
}

BufferPtr Image::paint(const GstVideoInfo& info, const Painter& painter) {
  BufferPtr buffer(gst_buffer_new_allocate(nullptr, info.size, nullptr));
  gst_buffer_memset(buffer.get(), 0, 0, info.size);
  Rows rows(info, buffer.get(), GST_MAP_WRITE);
  const auto components = static_cast<int>(info.finfo->n_components);
  for (int y = 0; y < GST_VIDEO_INFO_FIELD_HEIGHT(&info); ++y) {
    for (int x = 0; x < info.width; ++x) {
      for (int c = 0; c < components; ++c) rows.put(c, x, painter(c, x, y));
    }
    rows.write(y);
  }
  return buffer;
}

GstVideoInfo video_info(const std::string& caps) {
  GstVideoInfo info;
  const CapsPtr parsed(gst_caps_from_string(caps.c_str()));
  if (!gst_video_info_from_caps(&info, parsed.get())) throw std::runtime_error("bad caps " + caps);
  return info;
}

std::string video_caps(const std::string& format, int width, int height, const std::string& more,
                       const std::string& rate) {
  const bool alternate = more.find("alternate") != std::string::npos;
  return std::string(alternate ? "video/x-raw(format:Interlaced)" : "video/x-raw") +
         ",format=" + format + ",width=" + std::to_string(width) +
         ",height=" + std::to_string(height) + ",framerate=" + rate + (more.empty() ? "" : ",") +
         more;
}

Harness::Harness(const std::string& launch, const std::string& in_caps, const std::string& out_caps)
    : harness_(gst_harness_new_parse(launch.c_str())), bus_(gst_bus_new()) {
  gst_element_set_bus(harness_->element, bus_.get());
  if (!out_caps.empty()) gst_harness_set_sink_caps_str(harness_, out_caps.c_str());
  gst_harness_set_src_caps_str(harness_, in_caps.c_str());
  if (in_caps.starts_with("video/x-raw")) in_ = video_info(in_caps);
}

Harness::~Harness() {
  gst_bus_set_flushing(bus_.get(), TRUE);
  gst_harness_teardown(harness_);
}

void Harness::set_caps(const std::string& caps) {
  const CapsPtr parsed(gst_caps_from_string(caps.c_str()));
  gst_harness_push_event(harness_, gst_event_new_caps(parsed.get()));
  in_ = video_info(caps);
}

void Harness::set(const char* factory, const char* property, const std::string& value) {
  const gst::ObjectPtr<GstElement> element(gst_harness_find_element(harness_, factory));
  gst_util_set_object_arg(G_OBJECT(element.get()), property, value.c_str());
}

BufferPtr Harness::frame(const Image::Painter& painter) {
  BufferPtr buffer = Image::paint(in_, painter);
  const bool alternate = in_.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  if (alternate) {
    GST_BUFFER_FLAG_SET(buffer.get(), buffers_ % 2 == 0 ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD
                                                        : GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
  }
  const auto time = [&](uint64_t count) {
    return in_.fps_n == 0 ? count * GST_SECOND / 25
                          : gst_util_uint64_scale(count, GST_SECOND * in_.fps_d,
                                                  in_.fps_n * (alternate ? 2L : 1L));
  };
  buffer->pts = time(buffers_);
  buffer->duration = time(++buffers_) - buffer->pts;
  return buffer;
}

std::vector<BufferPtr> Harness::pull_all() {
  std::vector<BufferPtr> buffers;
  while (GstBuffer* buffer = gst_harness_try_pull(harness_)) buffers.emplace_back(buffer);
  return buffers;
}

std::vector<BufferPtr> Harness::finish() {
  gst_harness_push_event(harness_, gst_event_new_eos());
  return pull_all();
}

std::vector<Image> Harness::finish_images() {
  std::vector<Image> images;
  for (const BufferPtr& buffer : finish()) images.emplace_back(out_info(), buffer.get());
  return images;
}

CapsPtr Harness::out_caps() const { return CapsPtr(gst_pad_get_current_caps(harness_->sinkpad)); }

GstVideoInfo Harness::out_info() const {
  const CapsPtr caps = out_caps();
  if (!caps) throw std::runtime_error("the element set no caps");
  return video_info(gst::take_string(gst_caps_to_string(caps.get())));
}

std::string Harness::message(GstMessageType type) {
  const gst::MessagePtr message(gst_bus_pop_filtered(bus_.get(), type));
  if (!message) return "";
  GError* error = nullptr;
  (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(
      message.get(), &error, nullptr);
  std::string text = error->message;
  g_error_free(error);
  return text;
}

}  // namespace scanline::test
