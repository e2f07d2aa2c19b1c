#include "pipelines/scanline/pictures/converter.h"

extern "C" {
#include <libavutil/imgutils.h>
#include <libswscale/swscale.h>
}

#include <algorithm>
#include <cmath>
#include <utility>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

// Aspects this close are the same shape by two conventions: 720 or 702 samples for 4:3.
constexpr double kSameAspect = 1.03;
constexpr int kRowAlignment = 64;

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

void crop(AVFrame& frame, const Area& part) {
  frame.crop_left = part.left;
  frame.crop_top = part.top;
  frame.crop_right = frame.width - part.left - part.width;
  frame.crop_bottom = frame.height - part.top - part.height;
  check(av_frame_apply_cropping(&frame, AV_FRAME_CROP_UNALIGNED), "cannot crop");
}

}  // namespace

void apply_crop(AVFrame& frame, const Area& part) {
  if (part.left + part.width > frame.width || part.top + part.height > frame.height) {
    throw DataError("--crop reaches outside a picture of " + Shape::of(frame).frame_text());
  }
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(format_of(frame));
  const int across = 1 << layout.log2_chroma_w;
  const int down = (order_of(frame) == Scan::kProgressive ? 1 : 2) << layout.log2_chroma_h;
  if (part.left % across != 0 || part.top % down != 0) {
    throw DataError(
        "--crop would shift the colour or swap the fields: here LEFT must be a multiple of " +
        std::to_string(across) + " and TOP of " + std::to_string(down));
  }
  crop(frame, part);
}

FramePtr Converter::blank(const Shape& shape) {
  const int size =
      check(av_image_get_buffer_size(shape.format, shape.width, shape.height, kRowAlignment),
            "cannot make a picture");
  if (std::exchange(pool_size_, size) != size) {
    pool_.reset(av_buffer_pool_init(size + kRowAlignment, av_buffer_allocz));
  }
  FramePtr frame = new_frame();
  shape.label(*frame);
  frame->buf[0] = pool_ ? av_buffer_pool_get(pool_.get()) : nullptr;
  if (frame->buf[0] == nullptr) throw std::bad_alloc();
  av_image_fill_arrays(frame->data, frame->linesize, frame->buf[0]->data, shape.format, shape.width,
                       shape.height, kRowAlignment);
  return frame;
}

SwsContext* Converter::scaler(const Shape& from, const Shape& to) {
  // Without a change of colour model there is no matrix to apply, whatever the tags say.
  const AVColorSpace from_matrix =
      from.rgb() || to.rgb() ? from.likely_matrix() : to.likely_matrix();
  const std::array<int, 10> key = {
      from.width, from.height, from.format, from.full_range(), from_matrix,
      to.width,   to.height,   to.format,   to.full_range(),   to.likely_matrix()};
  if (scaler_ && key == scaler_key_) return scaler_.get();
  scaler_key_ = key;
  scaler_.reset(sws_alloc_context(), sws_freeContext);
  if (!scaler_) throw std::bad_alloc();
  const std::initializer_list<std::pair<const char*, int>> settings = {
      {"srcw", from.width},
      {"srch", from.height},
      {"src_format", from.format},
      {"src_range", from.full_range() && !from.rgb()},
      {"dstw", to.width},
      {"dsth", to.height},
      {"dst_format", to.format},
      {"dst_range", to.full_range() && !to.rgb()},
      {"sws_flags", SWS_LANCZOS | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP}};
  for (const auto& [name, value] : settings) av_opt_set_int(scaler_.get(), name, value, 0);
  // Television's colour samples sit with the left luma sample; swscale assumes the middle.
  for (const auto& [name, shape] : {std::pair{"src_h_chr_pos", &from}, {"dst_h_chr_pos", &to}}) {
    if (shape->chroma_site != AVCHROMA_LOC_CENTER) av_opt_set_int(scaler_.get(), name, 0, 0);
  }
  check(sws_init_context(scaler_.get(), nullptr, nullptr),
        "cannot convert " + from.sampling_text() + " to " + to.sampling_text());
  if (from.rgb() != to.rgb()) {
    constexpr int kUnity = 1 << 16;
    sws_setColorspaceDetails(scaler_.get(), sws_getCoefficients(from_matrix), from.full_range(),
                             sws_getCoefficients(to.likely_matrix()), to.full_range(), 0, kUnity,
                             kUnity);
  }
  return scaler_.get();
}

FramePtr Converter::convert(FramePtr frame, const Shape& wanted, bool fill) {
  Shape from = Shape::of(*frame);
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
  FramePtr out = blank(wanted);
  check(av_frame_copy_props(out.get(), frame.get()), "cannot make a picture");
  wanted.label(*out);
  if (bars) {
    std::array<ptrdiff_t, 4> strides{};
    std::copy_n(out->linesize, strides.size(), strides.begin());
    av_image_fill_black(out->data, strides.data(), wanted.format,
                        wanted.full_range() ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG, wanted.width,
                        wanted.height);
  }
  const FramePtr part = share(*out);
  crop(*part, place);
  Shape to = Shape::of(*part);
  const auto rows_pair = [](const Shape& shape) {
    return shape.height % (2 << av_pix_fmt_desc_get(shape.format)->log2_chroma_h) == 0;
  };
  const int fields = order_of(*frame) != Scan::kProgressive && rows_pair(from) &&
                             rows_pair(wanted) && to.height % 2 == 0
                         ? 2
                         : 1;
  from.matrix = from.likely_matrix();
  to.matrix = to.likely_matrix();
  from.height /= fields;
  to.height /= fields;
  for (int field = 0; field < fields; ++field) {
    std::array<uint8_t*, 8> rows{};
    std::array<int, 8> strides{};
    for (int i = 0; i < 8; ++i) {
      const AVFrame& side = i < 4 ? *frame : *part;
      const int stride = side.linesize[i % 4];
      const bool palette = i == 1 && from.format == AV_PIX_FMT_PAL8;
      rows[i] =
          side.data[i % 4] != nullptr ? side.data[i % 4] + (palette ? 0 : field * stride) : nullptr;
      strides[i] = fields * stride;
    }
    check(sws_scale(scaler(from, to), rows.data(), strides.data(), 0, from.height, &rows[4],
                    &strides[4]),
          "cannot convert a picture");
  }
  return out;
}

FramePtr Converter::to_working_format(FramePtr frame, int depth) {
  Shape wanted = Shape::of(*frame);
  wanted.format = working_format(wanted.format, depth);
  // Some decoders give a picture that runs upwards in memory.
  if (wanted.format != format_of(*frame) || frame->linesize[0] > 0)
    return convert(std::move(frame), wanted, true);
  FramePtr copy = blank(wanted);
  check(av_frame_copy(copy.get(), frame.get()), "cannot copy a picture");
  check(av_frame_copy_props(copy.get(), frame.get()), "cannot copy a picture");
  return copy;
}

}  // namespace scanline::command
