#include "pipelines/scanline/input/field_weaver.h"

extern "C" {
#include <libavutil/imgutils.h>
}

namespace scanline::command {
namespace {

// It has the time and the labels of the first. The pixels' aspect is already that of the frame.
FramePtr woven(const AVFrame& first, const AVFrame& second, Scan order) {
  FramePtr frame = new_frame();
  frame->format = first.format;
  frame->width = first.width;
  frame->height = 2 * first.height;
  check(av_frame_get_buffer(frame.get(), 0), "cannot hold a picture");
  check(av_frame_copy_props(frame.get(), &first), "cannot describe a picture");
  set_order(*frame, order);
  for (const int parity : {0, 1}) {
    const AVFrame& field = (parity == 0) == (order == Scan::kTopFirst) ? first : second;
    const int shift = av_pix_fmt_desc_get(format_of(field))->log2_chroma_h;
    for (int p = 0; p < av_pix_fmt_count_planes(format_of(field)); ++p) {
      av_image_copy_plane(frame->data[p] + parity * ptrdiff_t{frame->linesize[p]},
                          2 * frame->linesize[p], field.data[p], field.linesize[p],
                          av_image_get_linesize(format_of(field), field.width, p),
                          p == 1 || p == 2 ? field.height >> shift : field.height);
    }
  }
  if (const std::span more = captions_of(second); !more.empty() && &first != &second) {
    std::vector<uint8_t> captions(captions_of(first).begin(), captions_of(first).end());
    captions.insert(captions.end(), more.begin(), more.end());
    set_captions(*frame, captions);
  }
  return frame;
}

}  // namespace

void FieldWeaver::add(FramePtr field, std::deque<FramePtr>& out) {
  if (!order_) order_ = order_of(*field);
  if (order_of(*field) == order_) {
    finish(out);
    first_ = std::move(field);
  } else if (first_ && first_->width == field->width && first_->height == field->height &&
             first_->format == field->format) {
    out.push_back(woven(*first_, *field, *order_));
    first_.reset();
  } else {
    finish(out);
    out.push_back(woven(*field, *field, *order_));
  }
}

void FieldWeaver::finish(std::deque<FramePtr>& out) {
  if (first_) out.push_back(woven(*first_, *first_, order_of(*first_)));
  first_.reset();
}

}  // namespace scanline::command
