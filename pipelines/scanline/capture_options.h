// How a capture is read and decoded.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>

#include "common/picture/comb_params.h"
#include "common/signal/capture/description.h"

namespace scanline::command {

struct CaptureSettings : CaptureOptions, CombParams {
  std::optional<System> system;
  bool full_raster = false;
  bool blank = false;
  int start_frame = 0;
  int frames = 0;  // 0 is to the end.

  std::string given;  // The name of an option that set any of these.
};

inline constexpr std::initializer_list<const char*> kModeWords = {"3d", "2d", "comb", "notch",
                                                                  "mono"};
inline constexpr std::initializer_list<const char*> kSystemWords = {
    "auto", "ntsc", "ntsc-j", "pal", "pal-m", "secam", "pal-n", "pal-60", "ntsc-443"};

}  // namespace scanline::command
