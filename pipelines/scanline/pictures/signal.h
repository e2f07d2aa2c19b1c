// Tells a recording from blank tape, which a deck shows as a blue screen or as snow.
#pragma once

#include <optional>

#include "pipelines/scanline/media/notices.h"

namespace scanline::command {

enum class Signal { kPicture, kBlack, kBlue, kSnow };
inline bool is_blank(Signal signal) { return signal == Signal::kBlue || signal == Signal::kSnow; }

class SignalJudge {
 public:
  // One picture alone cannot tell snow from gravel. A `hasty` judge takes the first for snow.
  explicit SignalJudge(bool hasty = false) : hasty_(hasty) {}

  Signal judge(const AVFrame& picture);  // Each in turn.
  // How much of the last picture there was to see, in 8-bit codes: its detail and its motion.
  double interest() const { return interest_; }

 private:
  std::vector<float> last_;  // The luma of its points.
  bool hasty_;
  int flurries_ = 0;  // New pictures of snow, in the present run of them.
  int repeats_ = 0;   // Of the last of those.
  double interest_ = 0;
};

// Tells the user of each stretch of blank tape.
class BlankLog {
 public:
  explicit BlankLog(Notices& notices) : notices_(notices) {}

  void see(const AVFrame& picture);
  void finish(Time end);

 private:
  Notices& notices_;
  SignalJudge judge_;
  std::optional<Time> from_;
  bool blue_ = false;
  bool snow_ = false;
};

}  // namespace scanline::command
