// The rate of the film that a stream's frames hold.
#pragma once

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

// Whether film at this many frames a second is in 3:2, until its pictures say.
constexpr bool usually_pulldown(double frame_rate) {
  return frame_rate > 27.5 && frame_rate < 32.5;
}

// For film in 3:2. Where the pulldown is `soft`, in flags, a stream may state the film's own rate
// instead of the fields': the two are told apart halfway from 24 to 30.
constexpr RateRatio pulldown_rate(double frame_rate, bool soft) {
  return soft && frame_rate < 27 ? kFrameRate : kPulldownRate;
}

}  // namespace scanline
