#include "pipelines/scanline/sound/clock.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/measure/quantile.h"

namespace scanline::command {
namespace {

// All in seconds.
// A smaller step is not seen against the picture, and mending it would be heard.
constexpr double kMinStep = 0.012;
// A phone's stamps wander by less than this. One lost packet of AMR, AAC or AC-3 is more.
constexpr double kSureStep = 0.0195;
// Drift is left alone up to here, which leaves room inside a field for the stamps' own error.
constexpr double kMaxDrift = 0.011;
// Containers round their stamps to milliseconds.
constexpr double kStampError = 0.002;
// An offset stays if it holds for three quarters of this.
constexpr double kLookAhead = 4;
// One wrong stamp in a broadcast misplaces all the frames of its packet.
constexpr double kLongestStray = 0.4;
// In this first part an overlap is likelier to be a wrong first stamp, as is a very early short
// gap.
constexpr double kOpening = 1;
constexpr double kShortGap = 0.1;
constexpr double kSlopeSpan = 8;
constexpr double kLevelSpan = 1;
// A step happens within this. Slow wobble does not.
constexpr double kAbrupt = 0.25;
// Closer stamps add no evidence.
constexpr double kMinSpacing = 0.005;
// Drift is taken up over this time, so that the change of pitch is not heard.
constexpr double kSettling = 3;

// As shares. Sound cards are out by parts in a thousand; 25 frames for 24 is 4%.
constexpr double kUsualSlope = 0.004;
constexpr double kMaxSlope = 0.05;
// A step is told from wobble if it is so many times as large.
constexpr double kStepOverWobble = 1.4;

// Of the offsets of the points that are `wanted`; `otherwise` if there are none.
template <class Points, class Wanted>
double mean_offset(const Points& points, const Wanted& wanted, double otherwise) {
  double sum = 0;
  int count = 0;
  for (const auto& point : points) {
    if (!wanted(point)) continue;
    sum += point.offset;
    ++count;
  }
  return count > 0 ? sum / count : otherwise;
}

}  // namespace

void SoundClock::add(std::optional<int64_t> stamp, int samples) {
  Block block{static_cast<double>(counted_) / rate_, static_cast<double>(samples) / rate_};
  if (stamp) {
    const double offset = static_cast<double>(*stamp - counted_) / rate_;
    first_ = first_.value_or(offset);
    block.offset = offset - *first_;
  }
  counted_ += samples;
  waiting_.push_back(block);
  decide();
}

void SoundClock::finish() {
  finished_ = true;
  decide();
}

std::optional<SoundClock::Placing> SoundClock::take() {
  if (!opened_ || decided_.empty()) return std::nullopt;
  const Placing placing = decided_.front();
  decided_.pop_front();
  return placing;
}

int64_t SoundClock::origin() const { return std::llround((first_.value_or(0) + moved_) * rate_); }

// Least squares through the history for the slope, held towards 0 as far as the wobble leaves it in
// doubt; the level is that of the last second.
void SoundClock::fit(double now) {
  if (history_.empty()) return;
  const auto count = static_cast<double>(history_.size());
  Point mean{};
  for (const Point& point : history_) {
    mean = {mean.time + point.time / count, mean.offset + point.offset / count};
  }
  const double doubt = (wobble_ + kStampError / 2) / kUsualSlope;
  double along = 0;
  double spread = doubt * doubt;
  for (const Point& point : history_) {
    along += (point.time - mean.time) * (point.offset - mean.offset);
    spread += (point.time - mean.time) * (point.time - mean.time);
  }
  slope_ = std::clamp(along / spread, -kMaxSlope, kMaxSlope);
  std::vector<double> recent;
  for (const Point& point : history_) {
    if (point.time >= history_.back().time - kLevelSpan) {
      recent.push_back(point.offset + slope_ * (now - point.time));
    }
  }
  level_ = {now, std::accumulate(recent.begin(), recent.end(), 0.0) / std::ssize(recent)};
  if (!opened_) return;
  const auto line = [&](double time) { return mean.offset + slope_ * (time - mean.time); };
  if (now < kSlopeSpan) baseline_ = line(0);
  drift_ = line(now) - baseline_;
  if (drifts_ || std::abs(drift_) <= kMaxDrift) return;
  // Slow wobble passes for drift for a while, but bends away from the line.
  double bend = 0;
  for (int span = 0; history_.front().time + (span + 2) * kAbrupt < now; ++span) {
    const double from = history_.front().time + span * kAbrupt;
    const auto within = [&](const Point& at) {
      return std::abs(at.time - from - kAbrupt) < kAbrupt;
    };
    const double straight = line(from + kAbrupt);
    bend = std::max(bend, std::abs(mean_offset(history_, within, straight) - straight));
  }
  drifts_ = std::abs(drift_) > kMaxDrift + 3 * std::max(0.0, bend - wobble_ / 3);
}

// Wobble goes both ways from stamp to stamp, and a run of lost packets only one.
void SoundClock::measure_wobble(const std::vector<Point>& ahead) {
  std::vector<double> changes;
  for (size_t i = 1; i < ahead.size(); ++i)
    changes.push_back(ahead[i].offset - ahead[i - 1].offset);
  std::vector<double> errors;
  errors.reserve(history_.size());
  for (const Point& point : history_)
    errors.push_back(std::abs(point.offset - expected(point.time)));
  wobble_ = std::max(
      {0.0, std::min(-quantile(changes, 0.15), quantile(changes, 0.85)), quantile(errors, 0.8)});
  measured_ = waiting_.front().time;
}

// A quick look at a few of the waiting stamps, which clears nearly all of a wobbling track.
bool SoundClock::may_step() const {
  constexpr size_t kLooks = 16;
  const double side = surplus(waiting_.front()) > 0 ? 1 : -1;
  int lead = 0;
  for (size_t at = 0; at < waiting_.size(); at += waiting_.size() / kLooks + 1) {
    if (waiting_[at].offset) lead += side * surplus(waiting_[at]) > kMinStep / 2 ? 1 : -1;
  }
  return lead >= 0;
}

std::vector<SoundClock::Point> SoundClock::surpluses() const {
  std::vector<Point> points;
  const double now = waiting_.front().time;
  for (const Block& block : waiting_) {
    if (block.time - now > kLookAhead) break;
    if (!block.offset) continue;
    points.push_back({block.time - now, surplus(block)});
  }
  return points;
}

// The step that begins at the first waiting block, or 0.
double SoundClock::step_here() {
  const double now = waiting_.front().time;
  if (now - measured_ > kLevelSpan) measure_wobble(surpluses());
  if (!may_step()) return 0;
  fit(now);
  const std::vector<Point> ahead = surpluses();
  if (ahead.back().time + waiting_.back().length < kLongestStray) return 0;

  // The level of the stamps like this one, since another step may follow soon.
  const double band = 1.2 * wobble_ + kStampError;
  double step = ahead.front().offset;
  for (int round = 0; round < 4; ++round) {
    const auto alike = [&](const Point& point) {
      return point.time < kLevelSpan && std::abs(point.offset - step) <= band;
    };
    step = mean_offset(ahead, alike, step);
  }
  if (std::abs(step) < std::max(kMinStep, kStepOverWobble * wobble_)) return 0;

  // It begins here if, from here on, the stamps that are nearer to it always outnumber the others.
  std::vector<double> shares;
  int lead = 0;
  // A slope that was fitted to a short history may be only wobble, so the step must hold without
  // it.
  const double unsure = slope_ * std::max(0.0, 1 - now / kSlopeSpan);
  for (const Point& point : ahead) {
    lead += point.offset / step > 0.5 ? 1 : -1;
    if (lead <= 0 && point.time < 2 * kLongestStray) return 0;
    const double doubt = std::abs(slope_) > 2 * kUsualSlope ? unsure * point.time : 0;
    shares.push_back(std::min(point.offset / step, (point.offset + doubt) / step));
  }
  const bool sure = std::abs(step) >= kSureStep;
  const double least = std::max(0.5, 1 - (band + kMinStep) / std::abs(step));
  if (quantile(shares, sure ? 0.25 : 0) < least) return 0;
  if (!sure && wobble_ > kStampError) return 0;
  const auto just_before = [&](const Point& point) { return now - point.time < kAbrupt; };
  const double before = expected(now - kAbrupt / 2);
  return (mean_offset(history_, just_before, before) - before) / step < 0.4 ? step : 0;
}

void SoundClock::remember(const Point& point) {
  const bool stray = std::abs(point.offset - expected(point.time)) > kSureStep + 2 * wobble_;
  // One that stays, and yet is no step, has to be believed in the end.
  const bool stale = !history_.empty() && point.time - history_.back().time > kLookAhead;
  if (stale) history_.clear();
  if (!history_.empty() && (stray || point.time - history_.back().time < kMinSpacing)) return;
  history_.push_back(point);
  while (history_.front().time < point.time - kSlopeSpan) history_.pop_front();
  if (point.time - level_.time > kAbrupt) fit(point.time);
}

double SoundClock::stretch(const Block& block) {
  if (!follows_drift_ || !drifts_) return 0;
  const double behind = drift_ + slope_ * (block.time - level_.time) - stretched_;
  const double share = std::clamp(slope_ + behind / kSettling, -2 * kMaxSlope, 2 * kMaxSlope);
  stretched_ += share * block.length;
  return share;
}

void SoundClock::decide() {
  while (!waiting_.empty()) {
    const Block block = waiting_.front();
    double step = 0;
    if (block.offset) {
      if (std::abs(surplus(block)) > kMinStep / 2) {
        if (!finished_ && waiting_.back().time - block.time < kLookAhead) return;
        step = step_here();
      }
      step = std::round(step * rate_) / rate_;
      steps_ += step;
      // A codec's first packet is often stamped by another rule than the rest.
      const bool early = stamps_ < 2 || (block.time < kLongestStray && step < kShortGap);
      if (!opened_ && (step < 0 || early)) moved_ += std::exchange(step, 0);
      ++stamps_;
      remember({block.time, *block.offset - steps_});
    }
    decided_.push_back({std::llround(step * rate_), stretch(block)});
    waiting_.pop_front();
    if (!opened_ && block.time >= kOpening) {
      fit(block.time);
      if (std::abs(expected(0)) > kStampError) moved_ += expected(0);
      opened_ = true;
    }
  }
  opened_ |= finished_;
}

}  // namespace scanline::command
