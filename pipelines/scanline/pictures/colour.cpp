#include "pipelines/scanline/pictures/colour.h"

extern "C" {
#include <libavutil/imgutils.h>
}
#include <zimg.h>

#include <cstdlib>

namespace scanline::command {
namespace {

[[noreturn]] void fail() {
  std::array<char, 256> cause{};
  zimg_get_last_error(cause.data(), cause.size());
  throw DataError(std::string("cannot convert the colours: ") + cause.data());
}

// Both libraries number their tags as H.273 does.
zimg_image_format format_for(const Shape& shape, bool by_light) {
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(shape.format);
  zimg_image_format format;
  zimg_image_format_default(&format, ZIMG_API_VERSION);
  format.width = shape.width;
  format.height = shape.height;
  format.pixel_type = shape.depth() > 8 ? ZIMG_PIXEL_WORD : ZIMG_PIXEL_BYTE;
  format.depth = shape.depth();
  format.subsample_w = layout.log2_chroma_w;
  format.subsample_h = layout.log2_chroma_h;
  format.color_family = ZIMG_COLOR_YUV;
  format.pixel_range = shape.full_range() ? ZIMG_RANGE_FULL : ZIMG_RANGE_LIMITED;
  format.chroma_location =
      shape.chroma_site == AVCHROMA_LOC_CENTER ? ZIMG_CHROMA_CENTER : ZIMG_CHROMA_LEFT;
  format.matrix_coefficients = static_cast<zimg_matrix_coefficients_e>(shape.likely_matrix());
  if (by_light) {
    format.color_primaries = static_cast<zimg_color_primaries_e>(shape.primaries);
    format.transfer_characteristics = ZIMG_TRANSFER_BT709;  // Every television's curve.
  }
  return format;
}

template <class Buffer>
Buffer planes_of(const AVFrame& frame, int field, int fields) {
  Buffer buffer{ZIMG_API_VERSION};
  for (int p = 0; p < 3; ++p) {
    buffer.plane[p] = {frame.data[p] + field * frame.linesize[p], fields * frame.linesize[p],
                       ZIMG_BUFFER_MAX};
  }
  return buffer;
}

}  // namespace

bool same_matrix(AVColorSpace a, AVColorSpace b) {
  const auto plain = [](AVColorSpace each) {
    return each == AVCOL_SPC_BT470BG ? AVCOL_SPC_SMPTE170M : each;
  };
  return plain(a) == plain(b);
}

void ColourConverter::build(const Shape& from, const Shape& to, int fields) {
  zimg_graph_builder_params settings;
  zimg_graph_builder_params_default(&settings, ZIMG_API_VERSION);
  settings.resample_filter_uv = ZIMG_RESIZE_SPLINE36;
  settings.allow_approximate_gamma = 1;
  size_t bytes = 0;
  for (int field = 0; field < fields; ++field) {
    std::array formats = {format_for(from, from.primaries != to.primaries),
                          format_for(to, from.primaries != to.primaries)};
    for (zimg_image_format& format : formats) {
      format.height /= fields;
      if (fields == 2) format.field_parity = field == 0 ? ZIMG_FIELD_TOP : ZIMG_FIELD_BOTTOM;
    }
    graphs_[field].reset(zimg_filter_graph_build(&formats[0], &formats[1], &settings),
                         zimg_filter_graph_free);
    size_t own = 0;
    if (!graphs_[field] || zimg_filter_graph_get_tmp_size(graphs_[field].get(), &own) != 0) fail();
    bytes = std::max(bytes, own);
  }
  constexpr size_t kAlignment = 64;
  scratch_.reset(std::aligned_alloc(kAlignment, (bytes / kAlignment + 1) * kAlignment), std::free);
  if (!scratch_) throw std::bad_alloc();
}

void ColourConverter::convert(const AVFrame& from, AVFrame& to) {
  const int fields = order_of(from) == Scan::kProgressive ? 1 : 2;
  const std::array<int, 10> key = {from.width,           from.height,
                                   from.format,          from.color_range,
                                   from.colorspace,      from.color_primaries,
                                   to.colorspace,        to.color_primaries,
                                   from.chroma_location, fields};
  if (key != key_) build(Shape::of(from), Shape::of(to), fields);
  key_ = key;
  for (int field = 0; field < fields; ++field) {
    const auto in = planes_of<zimg_image_buffer_const>(from, field, fields);
    const auto out = planes_of<zimg_image_buffer>(to, field, fields);
    if (zimg_filter_graph_process(graphs_[field].get(), &in, &out, scratch_.get(), nullptr, nullptr,
                                  nullptr, nullptr) != 0)
      fail();
  }
  if (from.data[3] != nullptr) {
    av_image_copy_plane(to.data[3], to.linesize[3], from.data[3], from.linesize[3],
                        av_image_get_linesize(format_of(from), from.width, 3), from.height);
  }
}

}  // namespace scanline::command
