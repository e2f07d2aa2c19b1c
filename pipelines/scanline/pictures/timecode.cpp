#include "pipelines/scanline/pictures/timecode.h"

extern "C" {
#include <libavutil/timecode.h>
}

#include <array>
#include <cmath>

namespace scanline::command {

std::string renumbered(const std::string& first, AVRational from, Time start, AVRational to) {
  AVTimecode given{};
  if (first.empty() || av_timecode_init_from_string(&given, from, first.c_str(), nullptr) < 0)
    return "";
  const int64_t frames =
      av_rescale_q_rnd(start + kRounding, kTimeBase, av_inv_q(from), AV_ROUND_DOWN);
  const auto counted = static_cast<int>(std::lround(av_q2d(to)));
  const bool drops = (given.flags & AV_TIMECODE_FLAG_DROPFRAME) != 0;
  int64_t number = given.start + frames;
  // Where the new count drops no numbers, it goes by the label and not by the frames since 0.
  if (drops && counted % 30 != 0)
    number =
        av_timecode_adjust_ntsc_framenum2(static_cast<int>(number), static_cast<int>(given.fps));
  number = number * counted / given.fps +
           av_rescale_q(start - frames_time(frames, from), kTimeBase, av_inv_q(to));
  AVTimecode made{};
  const int flags =
      AV_TIMECODE_FLAG_24HOURSMAX | (drops && counted % 30 == 0 ? AV_TIMECODE_FLAG_DROPFRAME : 0);
  std::array<char, AV_TIMECODE_STR_SIZE> text{};
  if (av_timecode_init(&made, to, flags, 0, nullptr) < 0) return "";
  return av_timecode_make_string(&made, text.data(), static_cast<int>(number));
}

}  // namespace scanline::command
