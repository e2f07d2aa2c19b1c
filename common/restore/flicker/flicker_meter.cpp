#include "common/restore/flicker/flicker_meter.h"

#include <cmath>

#include "common/measure/quantile.h"

namespace scanline::flicker {
namespace {

constexpr int kMinViews = 4;
constexpr double kMinFlicker = 0.003;  // As a gain. Less is not seen.
constexpr double kPerDoubt = 1.2;      // Things that move stir the reading by about this much.
constexpr double kMaxFlicker = 0.13;   // More is a strobe.
// In standard deviations of the flicker. A view so far off the course is lit so on purpose.
constexpr double kMeant = 5;

// The root mean square over the frame of a change of gain, at the usual level.
double size_of(const Light& light) {
  constexpr Light kMeanSquares = {1, 1.0 / 3, 1.0 / 3, 1.0 / 9, 4.0 / 45, 4.0 / 45, 0};
  double sum = 0;
  for (int i = 0; i < kTerms; ++i) sum += kMeanSquares[i] * light[i] * light[i];
  return std::sqrt(sum);
}

}  // namespace

std::span<const Flicker> FlickerMeter::measure(const FrameWindow& window, Split split,
                                               const Workers& workers) {
  views_.open(window, split, workers);
  changes_.next_frame();
  for (int index = 0; index < views_.in_current(); ++index) {
    found_[index] = views_.too_small() ? Flicker{} : measure_view(index);
  }
  return std::span(found_).first(views_.in_current());
}

const LightChange& FlickerMeter::change(int from) {
  return changes_.get({views_.key(from), views_.key(from + 1)},
                      [&](LightChange& out) { out = meter_.measure(views_, from); });
}

// Adds up the changes outwards, as far as a break. The gain is multiplied, so that a fade is
// straight.
void FlickerMeter::trace(int index) {
  values_.clear();
  for (int from = index - kFramesAround; from < index + kFramesAround; ++from) {
    if (views_.has(from) && views_.has(from + 1)) values_.push_back(change(from).doubt);
  }
  // At a cut between like scenes, the patches disagree far more than usual.
  const double max_doubt = 3 * median(values_) + 0.01;
  points_.assign(1, {});
  for (const int step : {-1, 1}) {
    Light light{};
    for (int time = step; views_.has(index + time); time += step) {
      const LightChange& next = change(index + std::min(time, time - step));
      if (!next.joined || next.doubt > max_doubt) break;
      const double half = step * next.light[0] / 2;
      light[0] = (1 + light[0]) * (1 + half) / (1 - half) - 1;
      for (int i = 1; i < kTerms; ++i) light[i] += step * next.light[i];
      points_.push_back({time, light, next.doubt});
    }
  }
  std::ranges::sort(points_, {}, &Point::time);
}

// Flicker bends the light's course at nearly every view, one way and then the other. A fade, a lamp
// or a flash bends it at three at most.
double FlickerMeter::unsteadiness() {
  double doubt = 0;
  for (const Point& point : points_) doubt += point.doubt / static_cast<double>(points_.size() - 1);
  const double least = std::max(kMinFlicker, kPerDoubt * doubt);
  values_.clear();
  int turns = 0;
  Light last{};
  for (size_t k = 1; k + 1 < points_.size(); ++k) {
    Light bend;
    double along = 0;
    for (int i = 0; i < kTerms; ++i) {
      bend[i] = points_[k - 1].light[i] - 2 * points_[k].light[i] + points_[k + 1].light[i];
    }
    values_.push_back(size_of(bend));
    if (values_.back() < least) continue;
    for (int i = 0; i < kTerms; ++i) along += bend[i] * last[i];
    turns += along < 0 ? 1 : 0;
    last = bend;
  }
  // A bend has 6 times the variance. Three in ten are under 0.45 deviations, and one flash does not
  // raise those.
  const double size = quantile(values_, 0.3) / (0.45 * std::sqrt(6.0));
  const double typical = median(values_) / (0.7 * std::sqrt(6.0));
  const bool flickers = turns >= (std::ssize(values_) > 4 ? 2 : 1) && size >= least;
  return flickers && typical < kMaxFlicker ? std::max(size, typical) : 0;
}

// A straight line through the points, by their weights, and its value at time 0.
Light FlickerMeter::course(Light& slope) const {
  double total = 0;
  double middle = 0;
  for (const Point& point : points_) {
    total += point.weight;
    middle += point.weight * point.time;
  }
  middle /= total;
  double spread = 0;
  Light value{};
  slope = {};
  for (const Point& point : points_) {
    spread += point.weight * (point.time - middle) * (point.time - middle);
    for (int i = 0; i < kTerms; ++i) {
      value[i] += point.weight * point.light[i] / total;
      slope[i] += point.weight * (point.time - middle) * point.light[i];
    }
  }
  for (int i = 0; i < kTerms; ++i) value[i] += (slope[i] /= spread) * -middle;
  return value;
}

Flicker FlickerMeter::measure_view(int index) {
  trace(index);
  if (std::ssize(points_) < kMinViews) return {};
  const double size = unsteadiness();
  if (size == 0) return {};
  Light slope;
  for (int round = 0; round < 2; ++round) {
    const Light now = course(slope);
    for (Point& point : points_) {
      const double off = (point.light[0] - now[0] - slope[0] * point.time) / (kMeant * size);
      point.weight = 1 / (1 + off * off * off * off * off * off);
    }
  }
  Flicker flicker{course(slope), size};
  if (size_of(flicker.excess) > kMeant * size) return {.size = size};
  for (double& term : flicker.excess) term = -term;
  return flicker;
}

}  // namespace scanline::flicker
