#include "pipelines/scanline/input/capture_pictures.h"

extern "C" {
#include <libavutil/imgutils.h>
}

#include <algorithm>

namespace scanline::command {
namespace {

constexpr int kBlankSize = 64;  // The least that every encoder takes.

// Rounding once, in the decoder, keeps a picture true to the 16-bit one. Unless another is asked
// for it is 10-bit 4:2:2, which archives keep and which holds all of the colour's bandwidth.
AVPixelFormat decoded_format(AVPixelFormat wanted) {
  if (wanted == AV_PIX_FMT_NONE) return AV_PIX_FMT_YUV422P10LE;
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(wanted);
  const bool plain = (layout.flags & ~AV_PIX_FMT_FLAG_PLANAR) == 0 && layout.comp[0].depth >= 8 &&
                     layout.comp[0].shift == 0 && layout.nb_components % 2 != 0 &&
                     av_pix_fmt_count_planes(wanted) == layout.nb_components &&
                     layout.log2_chroma_h <= std::min<int>(layout.log2_chroma_w, 1);
  return plain ? wanted : AV_PIX_FMT_YUV444P16LE;
}

}  // namespace

CapturePictures::CapturePictures(Capture& capture, int64_t total, const InputSettings& settings)
    : capture_(capture), total_(total), settings_(settings.capture) {
  const CompositeFormat& format = capture.format();
  const auto crop = settings_.full_raster ? Crop::kNone : Crop::kActive;
  const DecodedRaster raster(format, crop);
  const bool european = format.is_pal() || format.has_625_lines();
  shape_ = {.width = raster.width,
            .height = raster.height,
            .pixel_aspect = {raster.pixel_aspect.first, raster.pixel_aspect.second},
            .format = decoded_format(settings.capture_format),
            .range = AVCOL_RANGE_MPEG,
            .matrix = european ? AVCOL_SPC_BT470BG : AVCOL_SPC_SMPTE170M,
            .primaries = european ? AVCOL_PRI_BT470BG : AVCOL_PRI_SMPTE170M,
            .transfer = AVCOL_TRC_BT709,
            .chroma_site = AVCHROMA_LOC_LEFT};
  order_ = raster.top_field_first ? Scan::kTopFirst : Scan::kBottomFirst;
  if (settings_.blank) {
    shape_.width = shape_.height = kBlankSize;
  } else if (format.on_grid()) {
    comb_.emplace(format, crop);
  } else {
    lines_.emplace(format, crop);
  }
}

const Frame* CapturePictures::load(int64_t number) {
  if (number < 0 || number >= total_) return nullptr;
  Slot& slot = slots_[number % slots_.size()];
  const auto serial = static_cast<uint64_t>(number + 1);
  if (slot.frame.serial == serial) return &slot.frame;
  const CompositeFormat& format = capture_.format();
  slot.samples.resize(format.picture_format());
  capture_.read_frame(number, slot.samples.view());
  slot.frame = {.picture = slot.samples.view(),
                .scan = format.second_field_first ? Scan::kBottomFirst : Scan::kTopFirst,
                .number = number,
                .serial = serial};
  return &slot.frame;
}

FramePtr CapturePictures::decode(int64_t number) {
  FramePtr out = new_frame();
  shape_.label(*out);
  set_order(*out, order_);
  check(av_frame_get_buffer(out.get(), 0), "cannot make a picture");
  const Picture picture = view_of(*out);
  if (lines_) {
    lines_->decode(*load(number), settings_, picture, workers_);
  } else if (comb_) {
    const bool temporal = settings_.mode == CombMode::k3d && !capture_.format().separate_chroma;
    comb_->decode({temporal ? load(number - 1) : nullptr, load(number),
                   temporal ? load(number + 1) : nullptr},
                  settings_, picture, workers_);
  } else {
    av_image_fill_black(out->data, picture.stride.data(), shape_.format, shape_.range, shape_.width,
                        shape_.height);
  }
  return out;
}

}  // namespace scanline::command
