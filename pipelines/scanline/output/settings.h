// What is written, and where.
#pragma once

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

struct OutputSettings {
  std::string path;  // "-" is standard output.
  bool force = false;
  std::string profile;
  std::string container;
  AVPixelFormat pixel_format = AV_PIX_FMT_NONE;
};

}  // namespace scanline::command
