#include "gst/linedouble/film_output.h"

#include <cmath>

#include "common/scan/film_rate.h"
#include "gst/shared/duration_judge.h"

namespace scanline::gst::linedouble {
namespace {

// A change of rate upsets what is downstream, so it waits for more than two cycles of 3:2.
constexpr int kPatience = 12;

}  // namespace

bool FilmOutput::in_pulldown(ScanType type, bool soft) const {
  return film_rate(type, frame_time_ > 0 ? GST_SECOND / frame_time_ : 0, soft) == kPulldownRate;
}

void FilmOutput::configure(const Stream& in) {
  const double frame_time =
      in.video.fps_n > 0 ? double{GST_SECOND} * in.video.fps_d / in.video.fps_n : 0;
  if (frame_time == frame_time_) return;
  frame_time_ = frame_time;
  pulldown_ = in_pulldown(ScanType::kUnknown, false);
  patience_ = 1;  // Nothing has left yet.
}

bool FilmOutput::follow(const FrameWindow& window, const Verdict& verdict) {
  bool soft = false;
  for (int offset = -FrameWindow::kReach; offset <= FrameWindow::kReach; ++offset) {
    soft |= window.at(offset) != nullptr && window.at(offset)->fields == 3;
  }
  bool shown = pulldown_;
  if (soft) {
    shown = in_pulldown(ScanType::kFilm, true);
  } else if (!window.current->interlaced()) {
    shown = false;
  } else if (verdict.type != ScanType::kUnknown && verdict.type != ScanType::kInterlaced) {
    shown = in_pulldown(verdict.type, false);
  }
  const bool changes = shown != pulldown_ && --patience_ == 0;
  if (changes) pulldown_ = shown;
  if (shown == pulldown_) patience_ = kPatience;
  return changes;
}

void FilmOutput::choose(const FrameWindow& window, const Verdict& verdict, bool pulldown,
                        bool reverse, std::vector<Moment>& moments) {
  const Frame& frame = *window.current;
  const bool whole = verdict.whole || !frame.interlaced();
  const bool from_previous = frame.interlaced() && verdict.joins_previous[frame.parity(0)];
  const bool into_next = frame.interlaced() && verdict.joins_next[frame.parity(0)];
  size_t kept = 0;
  for (size_t index = 0; index < moments.size(); ++index) {
    Moment moment = moments[index];
    const bool begins = moment.field == 0 ? !from_previous : !whole;
    const bool ends = moment.field == frame.fields - 1 ? !into_next : !whole;
    const auto duration = static_cast<double>(moment.duration);
    // The caps may give no rate, or count fields as frames.
    const bool rate_holds =
        frame_time_ > 0 && !about_equal(moment.duration, static_cast<GstClockTime>(frame_time_));
    const double period = (rate_holds ? frame_time_ : 2 * duration) *
                          (pulldown ? double{kPulldownRate.down} / kPulldownRate.up : 1);
    // The last frame before a break has no later output to carry its captions.
    const bool last = index + 1 == moments.size() && window.at(reverse ? -1 : 1) == nullptr;
    const auto start = static_cast<double>(moment.pts);
    const auto place =
        pacer_.place({reverse ? -start - duration : start, duration, reverse ? ends : begins,
                      reverse ? begins : ends, last && kept == 0},
                     period);
    if (!place) continue;
    const double from = reverse ? -*place - period : *place;
    moment.pts = std::llround(std::max(from, 0.0));
    moment.duration = std::llround(std::max(from + period, 0.0)) - moment.pts;
    moments[kept++] = moment;
  }
  moments.resize(kept);
}

}  // namespace scanline::gst::linedouble
