// HEVC has no interlaced frames: it codes each field as a picture of half the height, and FFmpeg
// hands them on so. This puts them back together.
#pragma once

#include <deque>
#include <optional>

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

class FieldWeaver {
 public:
  static bool is_field(const AVFrame& picture, AVCodecID codec) {
    return codec == AV_CODEC_ID_HEVC && order_of(picture) != Scan::kProgressive;
  }

  // Frames go to the end of `out`. A field whose partner is lost stands in for it too.
  void add(FramePtr field, std::deque<FramePtr>& out);
  void finish(std::deque<FramePtr>& out);
  void restart() { first_.reset(); }

 private:
  FramePtr first_;
  std::optional<Scan> order_;  // As the stream began, so that pairs are the same after a seek.
};

}  // namespace scanline::command
