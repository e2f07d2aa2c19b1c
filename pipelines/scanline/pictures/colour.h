// Converts between matrices and between primaries, through zimg.
#pragma once

#include <array>

#include "pipelines/scanline/media/shape.h"

struct zimg_filter_graph;

namespace scanline::command {

// BT.601 has two names.
bool same_matrix(AVColorSpace a, AVColorSpace b);

class ColourConverter {
 public:
  // From the tags of one frame to those of the other. Both are in one planar YUV format, of one
  // size that is whole in colour samples of each field, and have their rows on multiples of 32
  // bytes.
  void convert(const AVFrame& from, AVFrame& to);

 private:
  void build(const Shape& from, const Shape& to, int fields);

  std::array<std::shared_ptr<zimg_filter_graph>, 2> graphs_;  // For each field.
  std::array<int, 10> key_{};
  std::shared_ptr<void> scratch_;
};

}  // namespace scanline::command
