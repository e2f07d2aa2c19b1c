// A track's blocks, held until its clock has placed them; and the words for what was mended.
#pragma once

#include <deque>

#include "pipelines/scanline/media/track_writer.h"
#include "pipelines/scanline/sound/clock.h"

namespace scanline::command {

// A longer gap is left open.
inline constexpr Time kLongestSilence = 3600 * kSecond;

// Places are counted in samples, on the output's clock.
class Pace {
 public:
  Pace(const TrackJob& job, int rate, bool follows_drift);

  int64_t place(Time time) const { return av_rescale(time - range_.from, rate_, kSecond); }
  int64_t end() const { return place(range_.to); }

  void add(Time stamp, int samples);
  void finish() { clock_.finish(); }
  // As the clock's. It tells the user of each step, and of drift once the last block has gone.
  std::optional<SoundClock::Placing> take();
  int64_t origin() const;
  void damaged(Time stamp);
  void tell_drift() const;

 private:
  Time time_of(double place) const;

  std::string name_;
  Range range_;
  Notices& notices_;
  int rate_;
  bool follows_drift_;
  SoundClock clock_;
  std::deque<int> lengths_;
  double taken_ = 0;  // From the origin.
  std::optional<Time> drifts_from_;
  Time last_damage_ = -kForever;
};

}  // namespace scanline::command
