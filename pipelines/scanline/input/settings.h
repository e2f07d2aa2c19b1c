// How an input is read.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>

#include "common/picture/comb_params.h"
#include "common/signal/capture/description.h"
#include "pipelines/scanline/media/shape.h"

namespace scanline::command {

struct CaptureSettings : CaptureOptions, CombParams {
  std::optional<System> system;
  bool full_raster = false;
  bool blank = false;
  int start_frame = 0;
  int frames = 0;  // 0 is to the end.

  std::string given;  // The name of an option that set any of these.
};

struct InputSettings {
  std::string path;  // "-" is standard input.
  std::optional<int> programme;
  int title = 0;  // Of a DVD, from 1. 0 is the longest.
  bool every_title = false;
  std::optional<AVRational> rate;  // Of numbered pictures.
  bool in_batch = false;           // An option for another kind of input is then no mistake.
  AspectRule shape;
  CaptureSettings capture;
  AVPixelFormat capture_format = AV_PIX_FMT_NONE;  // What a capture is decoded to.
};

inline constexpr std::initializer_list<const char*> kModeWords = {"3d", "2d", "comb", "notch",
                                                                  "mono"};
inline constexpr std::initializer_list<const char*> kSystemWords = {
    "auto", "ntsc", "ntsc-j", "pal", "pal-m", "secam", "pal-n", "pal-60", "ntsc-443"};

}  // namespace scanline::command
