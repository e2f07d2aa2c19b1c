#include "pipelines/scanline/pictures/converter.h"

extern "C" {
#include <libavutil/imgutils.h>
#include <libswscale/swscale.h>
}

#include <algorithm>
#include <cmath>
#include <utility>

namespace scanline::command {
namespace {

// Aspects this close are the same shape by two conventions: 720 or 702 samples for 4:3.
constexpr double kSameAspect = 1.03;
constexpr int kRowAlignment = 64;
constexpr size_t kMaxPools = 4;  // One conversion may pass through so many sizes.

// Where in `wanted` a picture of this aspect goes. Multiples of 4 suit any subsampling, in fields.
Area fitted(AVRational aspect, const Shape& wanted) {
  const double wider = av_q2d(aspect) / av_q2d(wanted.aspect());
  const auto bar = [](int size, double share) {
    return static_cast<int>(std::lround(size * (1 - share) / 8)) * 4;
  };
  const int left = wider < 1 / kSameAspect ? bar(wanted.width, wider) : 0;
  const int top = wider > kSameAspect ? bar(wanted.height, 1 / wider) : 0;
  return {wanted.width - 2 * left, wanted.height - 2 * top, left, top};
}

bool is_grey(const Shape& shape) {
  return !shape.rgb() && av_pix_fmt_desc_get(shape.format)->nb_components < 3;
}

void fill_black(AVFrame& frame) {
  const Shape shape = Shape::of(frame);
  std::array<ptrdiff_t, 4> strides{};
  std::copy_n(frame.linesize, strides.size(), strides.begin());
  av_image_fill_black(frame.data, strides.data(), shape.format,
                      shape.full_range() ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG, shape.width,
                      shape.height);
}

}  // namespace

void apply_crop(AVFrame& frame, const Area& part) {
  frame.crop_left = part.left;
  frame.crop_top = part.top;
  frame.crop_right = frame.width - part.left - part.width;
  frame.crop_bottom = frame.height - part.top - part.height;
  check(av_frame_apply_cropping(&frame, AV_FRAME_CROP_UNALIGNED), "cannot crop");
}

FramePtr Converter::blank(const Shape& shape) {
  const int size =
      check(av_image_get_buffer_size(shape.format, shape.width, shape.height, kRowAlignment),
            "cannot make a picture");
  if (!pools_.contains(size) && pools_.size() == kMaxPools) pools_.clear();
  auto& pool = pools_[size];
  if (!pool) pool.reset(av_buffer_pool_init(size + kRowAlignment, av_buffer_allocz));
  FramePtr frame = new_frame();
  shape.label(*frame);
  frame->buf[0] = pool ? av_buffer_pool_get(pool.get()) : nullptr;
  if (frame->buf[0] == nullptr) throw std::bad_alloc();
  av_image_fill_arrays(frame->data, frame->linesize, frame->buf[0]->data, shape.format, shape.width,
                       shape.height, kRowAlignment);
  return frame;
}

// `shape` has the frame's format, and is at least as large.
FramePtr Converter::copy_of(const AVFrame& frame, const Shape& shape) {
  FramePtr copy = blank(shape);
  check(av_frame_copy(copy.get(), &frame), "cannot copy a picture");
  check(av_frame_copy_props(copy.get(), &frame), "cannot copy a picture");
  return copy;
}

SwsContext* Converter::scaler(const Shape& from, const Shape& to, Rows rows) {
  const std::array<int, 11> key = {
      from.width,        from.height, from.format, from.full_range(), from.likely_matrix(),
      from.chroma_site,  to.width,    to.height,   to.format,         to.full_range(),
      to.likely_matrix()};
  auto& [context, its_key] = scalers_[rows];
  if (context && key == its_key) return context.get();
  its_key = key;
  context.reset(sws_alloc_context(), sws_freeContext);
  if (!context) throw std::bad_alloc();
  // swscale takes all grey for full range, so between equal ranges it is told that both are.
  const bool as_full = (is_grey(from) || is_grey(to)) && from.full_range() == to.full_range();
  const std::initializer_list<std::pair<const char*, int>> settings = {
      {"srcw", from.width},
      {"srch", from.height},
      {"src_format", from.format},
      {"src_range", (from.full_range() || as_full) && !from.rgb()},
      {"dstw", to.width},
      {"dsth", to.height},
      {"dst_format", to.format},
      {"dst_range", (to.full_range() || as_full) && !to.rgb()},
      {"sws_flags", SWS_LANCZOS | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP}};
  for (const auto& [name, value] : settings) av_opt_set_int(context.get(), name, value, 0);
  // In 256ths of a luma sample. Television's colour sits with the left one, where swscale assumes
  // the middle; and in 4:2:0 a quarter of the way down the top field's pair, and three in the
  // other.
  for (const auto& [side, shape] : {std::pair{std::string("src"), &from}, {"dst", &to}}) {
    if (shape->chroma_site != AVCHROMA_LOC_CENTER)
      av_opt_set_int(context.get(), (side + "_h_chr_pos").c_str(), 0, 0);
    if (rows != kAll && av_pix_fmt_desc_get(shape->format)->log2_chroma_h == 1) {
      av_opt_set_int(context.get(), (side + "_v_chr_pos").c_str(), rows == kTop ? 64 : 192, 0);
    }
  }
  check(sws_init_context(context.get(), nullptr, nullptr),
        "cannot convert " + from.sampling_text() + " to " + to.sampling_text());
  if (from.rgb() != to.rgb()) {
    constexpr int kUnity = 1 << 16;
    sws_setColorspaceDetails(context.get(), sws_getCoefficients(from.likely_matrix()),
                             from.full_range(), sws_getCoefficients(to.likely_matrix()),
                             to.full_range(), 0, kUnity, kUnity);
  }
  return context.get();
}

void Converter::scale(const AVFrame& frame, AVFrame& part) {
  Shape from = Shape::of(frame);
  Shape to = Shape::of(part);
  const auto rows_pair = [](const Shape& shape) {
    return shape.height % (2 << av_pix_fmt_desc_get(shape.format)->log2_chroma_h) == 0;
  };
  const int fields =
      order_of(frame) != Scan::kProgressive && rows_pair(from) && to.height % 2 == 0 ? 2 : 1;
  from.matrix = from.likely_matrix();
  to.matrix = to.likely_matrix();
  from.height /= fields;
  to.height /= fields;
  for (int field = 0; field < fields; ++field) {
    std::array<uint8_t*, 8> rows{};
    std::array<int, 8> strides{};
    for (int i = 0; i < 8; ++i) {
      const AVFrame& side = i < 4 ? frame : part;
      const int stride = side.linesize[i % 4];
      const bool palette = i == 1 && from.format == AV_PIX_FMT_PAL8;
      rows[i] =
          side.data[i % 4] != nullptr ? side.data[i % 4] + (palette ? 0 : field * stride) : nullptr;
      strides[i] = fields * stride;
    }
    check(sws_scale(scaler(from, to,
                           fields == 1  ? kAll
                           : field == 0 ? kTop
                                        : kBottom),
                    rows.data(), strides.data(), 0, from.height, &rows[4], &strides[4]),
          "cannot convert a picture");
  }
}

// As YUV, in which swscale knows limited range.
FramePtr Converter::with_no_colour(const AVFrame& grey) {
  Shape shape = Shape::of(grey);
  const std::string depth = shape.depth() > 8 ? std::to_string(shape.depth()) + "le" : "";
  if (av_get_pix_fmt(("gray" + depth).c_str()) != shape.format) return share(grey);
  shape.format = av_get_pix_fmt(("yuv444p" + depth).c_str());
  FramePtr out = blank(shape);
  check(av_frame_copy_props(out.get(), &grey), "cannot make a picture");
  fill_black(*out);
  av_image_copy_plane(out->data[0], out->linesize[0], grey.data[0], grey.linesize[0],
                      av_image_get_linesize(shape.format, shape.width, 0), shape.height);
  return out;
}

FramePtr Converter::fit(FramePtr frame, const Shape& wanted, bool fill) {
  const Shape from = Shape::of(*frame);
  Area place = fill ? Area{wanted.width, wanted.height} : fitted(from.aspect(), wanted);
  // A size that was only rounded up to suit the encoder is padded, not scaled.
  const auto padded = [](int size, int to) {
    return size == to || round_up(size, 2) == to || round_up(size, 4) == to;
  };
  if (!fill && padded(from.width, place.width) && padded(from.height, place.height)) {
    place.width = from.width;
    place.height = from.height;
  }
  const bool bars = place.width != wanted.width || place.height != wanted.height;
  if (!bars && from.width == wanted.width && from.height == wanted.height &&
      from.format == wanted.format && from.full_range() == wanted.full_range()) {
    wanted.label(*frame);
    return frame;
  }
  if (is_grey(from) && !from.full_range()) frame = with_no_colour(*frame);
  FramePtr out = blank(wanted);
  check(av_frame_copy_props(out.get(), frame.get()), "cannot make a picture");
  wanted.label(*out);
  if (bars) fill_black(*out);
  const FramePtr part = share(*out);
  apply_crop(*part, place);
  part->colorspace = wanted.likely_matrix();
  scale(*frame, *part);
  return out;
}

FramePtr Converter::recoloured(const AVFrame& frame, const Shape& wanted) {
  constexpr int kWholeInColour = 4;
  constexpr uintptr_t kVectorBytes = 32;
  Shape shape = Shape::of(frame);
  shape.width = round_up(shape.width, 1 << av_pix_fmt_desc_get(shape.format)->log2_chroma_w);
  shape.height = round_up(shape.height, order_of(frame) == Scan::kProgressive ? 2 : kWholeInColour);
  bool usable = shape.width == frame.width && shape.height == frame.height;
  for (int p = 0; p < 3; ++p) {
    usable &= (reinterpret_cast<uintptr_t>(frame.data[p]) | frame.linesize[p]) % kVectorBytes == 0;
  }
  const FramePtr in = usable ? share(frame) : copy_of(frame, shape);
  FramePtr out = blank(shape);
  check(av_frame_copy_props(out.get(), &frame), "cannot make a picture");
  out->colorspace = wanted.likely_matrix();
  if (converts_primaries_) out->color_primaries = wanted.primaries;
  colour_.convert(*in, *out);
  out->width = frame.width;
  out->height = frame.height;
  return out;
}

FramePtr Converter::convert(FramePtr frame, const Shape& wanted, bool fill) {
  const Shape from = Shape::of(*frame);
  const bool other_matrix =
      !from.rgb() && !same_matrix(from.likely_matrix(), wanted.likely_matrix());
  const bool other_primaries = converts_primaries_ && from.primaries != wanted.primaries;
  if (wanted.rgb() || is_grey(wanted) || is_grey(from) || !(other_matrix || other_primaries)) {
    return fit(std::move(frame), wanted, fill);
  }
  Shape between = wanted;
  between.format = working_format(wanted.format);
  between.matrix = (from.rgb() ? wanted : from).likely_matrix();
  between.primaries = from.primaries;
  return fit(recoloured(*fit(std::move(frame), between, fill), wanted), wanted, true);
}

FramePtr Converter::to_working_format(FramePtr frame, int depth) {
  Shape wanted = Shape::of(*frame);
  wanted.range = wanted.full_range() ? AVCOL_RANGE_JPEG : wanted.range;
  wanted.format = working_format(wanted.format, depth);
  // Some decoders give a picture that runs upwards in memory.
  if (wanted.format != format_of(*frame) || frame->linesize[0] > 0)
    return convert(std::move(frame), wanted, true);
  return copy_of(*frame, wanted);
}

}  // namespace scanline::command
