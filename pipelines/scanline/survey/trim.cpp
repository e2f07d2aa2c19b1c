#include "pipelines/scanline/survey/trim.h"

#include <algorithm>

#include "pipelines/scanline/pictures/signal.h"

namespace scanline::command {
namespace {

// Where a deck changes between blue, black and snow, it gives a torn picture or two.
constexpr int kMinPictures = 4;
constexpr Time kFirstLook = 5 * kSecond;

// Every picture that is taken off has been seen to be blank. Black goes only with blank tape that
// lies further in, since it may be a fade.
struct Ends {
  bool recorded = false;
  std::optional<Time> from;  // After the last blank picture before the recording.
  std::optional<Time> to;    // The first blank one after it.
};

Ends look(Source& source, Range range, bool to_the_end, Notices& silent, Notices& notices) {
  Ends ends;
  SignalJudge judge;
  bool after_blank = false;
  int run = 0;
  source.start(range.from, silent);
  while (const Item item = source.read()) {
    if (interrupted()) throw DataError("stopped before any work");
    if (!item.picture || item.picture->pts < range.from - kRounding) continue;
    const Time time = item.picture->pts;
    if (time >= range.to - kRounding) break;
    notices.preparing("Looking for blank tape", time);
    const Signal signal = judge.judge(*item.picture);
    if (after_blank && !ends.recorded) ends.from = time;
    after_blank = is_blank(signal);
    if (after_blank && !ends.to) ends.to = time;
    run = signal == Signal::kPicture ? run + 1 : 0;
    if (run < kMinPictures) continue;
    ends.recorded = true;
    ends.to.reset();
    if (!to_the_end) break;
  }
  return ends;
}

}  // namespace

Range recorded_part(Source& source, Range range, Notices& silent, Notices& notices) {
  const Ends start = look(source, range, false, silent, notices);
  if (!start.recorded && !start.to) return range;
  if (!start.recorded)
    throw DataError("it is all blue screen or snow; leave out --trim to keep it anyway");
  range.from = start.from.value_or(range.from);
  // Back from the end, by stretches that overlap a little and grow.
  Time until = range.to;
  Time from = std::min(range.to, source.contents().duration);
  for (Time length = kFirstLook;; length *= 2) {
    from = std::max(from - length, range.from);
    const Ends end = look(source, {from, until}, true, silent, notices);
    range.to = std::min(range.to, end.to.value_or(range.to));
    if (end.recorded || from == range.from) return range;
    until = std::min(until, from + kSecond);
  }
}

}  // namespace scanline::command
