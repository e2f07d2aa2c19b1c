// The rate of the film that a stream's frames hold. linedouble and the plan both ask here.
#pragma once

#include "common/scan/scan_type.h"

namespace scanline {

// Pictures for each stored frame.
struct RateRatio {
  int up = 1;
  int down = 1;
  bool operator==(const RateRatio&) const = default;
};
inline constexpr RateRatio kFrameRate = {1, 1};
inline constexpr RateRatio kFieldRate = {2, 1};
inline constexpr RateRatio kPulldownRate = {4, 5};

// For frames of this type, at `frame_rate` a second or 0 if that varies. Until the pictures say,
// film is in pulldown at about 30. Where the pulldown is `soft`, in flags, a stream may state the
// film's own rate instead of the fields': the two are told apart halfway from 24 to 30.
constexpr RateRatio film_rate(ScanType type, double frame_rate, bool soft = false) {
  const bool pulldown =
      type == ScanType::kUnknown
          ? frame_rate > 27.5 && frame_rate < 32.5
          : type == ScanType::kFilm && !(soft && frame_rate > 0 && frame_rate < 27);
  return pulldown ? kPulldownRate : kFrameRate;
}

}  // namespace scanline
