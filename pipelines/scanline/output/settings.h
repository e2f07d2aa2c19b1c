// What is written, and where.
#pragma once

#include <optional>

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

struct OutputSettings {
  std::string path;  // "-" is standard output.
  bool force = false;
  bool never_partial = false;  // A file that is cut off does not get this name, even if it is free.
  bool verify = false;
  std::optional<double> crf;
  std::string profile;
  std::string container;
  AVPixelFormat pixel_format = AV_PIX_FMT_NONE;
};

}  // namespace scanline::command
