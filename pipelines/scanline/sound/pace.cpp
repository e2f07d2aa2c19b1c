#include "pipelines/scanline/sound/pace.h"

#include <cmath>
#include <utility>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {

Pace::Pace(const TrackJob& job, int rate, bool follows_drift)
    : name_(job.name),
      range_(job.range),
      notices_(job.notices),
      rate_(rate),
      follows_drift_(follows_drift),
      clock_(rate, follows_drift) {}

Time Pace::time_of(double place) const {
  return range_.from + std::llround(place / rate_ * kSecond);
}

void Pace::add(Time stamp, int samples) {
  clock_.add(stamp != kNoTime ? std::optional(place(stamp)) : std::nullopt, samples);
  lengths_.push_back(samples);
}

// The output begins at the first stamp, and no sample is lost because that one wobbled.
int64_t Pace::origin() const {
  constexpr Time kWobble = 12 * kMillisecond;
  const int64_t origin = clock_.origin();
  return range_.from <= 0 && origin < 0 && origin >= place(range_.from - kWobble) ? 0 : origin;
}

std::optional<SoundClock::Placing> Pace::take() {
  const std::optional<SoundClock::Placing> placing = clock_.take();
  if (!placing) return placing;
  const Time now = time_of(static_cast<double>(origin()) + taken_);
  const auto step = static_cast<double>(placing->step);
  const Time length = std::llround(std::abs(step) / rate_ * kSecond);
  if (step != 0 && now + length > range_.from && now < range_.to) {
    const std::string when = "At " + clock_text(now) + " the " + name_;
    if (step > 0) {
      notices_.met({"sound-gap", now, now + length,
                    when + " has a gap of " + seconds_text(length) + ", which is left silent."},
                   "gaps in the sound");
    } else {
      notices_.met({"sound-overlap", now, now + length,
                    when + " overlaps itself by " + seconds_text(length) + ", which are left out."},
                   "overlaps in the sound");
    }
  }
  if (clock_.drifts() && !drifts_from_) drifts_from_ = now;
  taken_ += step + lengths_.front() * (1 + placing->stretch);
  lengths_.pop_front();
  return placing;
}

void Pace::damaged(Time stamp) {
  if (stamp == kNoTime || stamp < range_.from || stamp >= range_.to) return;
  // A parser may take a few packets to find its way again.
  if (stamp - std::exchange(last_damage_, stamp) < kSecond / 2) return;
  notices_.met(
      {"damaged-sound", stamp, stamp,
       "At " + clock_text(stamp) + " a piece of the " + name_ + " is too damaged to play."},
      "damaged pieces of sound");
}

void Pace::tell_drift() const {
  if (!drifts_from_) return;
  const Time end = time_of(static_cast<double>(origin()) + taken_);
  const std::string size = seconds_text(std::llround(std::abs(clock_.drift()) * kSecond)) +
                           (clock_.drift() > 0 ? " early" : " late");
  const std::string start =
      "From " + clock_text(*drifts_from_) + " the " + name_ + " drifts from the picture";
  notices_.met({"sound-drift", *drifts_from_, end,
                follows_drift_ ? start + ", and would have ended " + size + "; it is kept in step."
                               : start + ", and ends " + size +
                                     ". Every sample is kept; restore, without --sound copy, "
                                     "would keep it in step."},
               "tracks that drift");
}

}  // namespace scanline::command
