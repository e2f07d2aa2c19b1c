#include "common/scan/cycle.h"

#include <algorithm>
#include <cmath>

namespace scanline {
namespace {

constexpr double kNearEnough = 0.002;  // As 1000/1001 is to 1.

}  // namespace

bool marked_in_cycle(int index, double share, double phase) {
  return std::floor(phase + (index + 1) * share) > std::floor(phase + index * share);
}

void CycleTracker::start(double share, float slip) {
  slip_ = slip;
  const auto error = [&](int length) {
    return std::abs(std::round(share * length) / length - share);
  };
  length_ = 1;
  for (int length = 2; length <= kMaxLength && error(length_) > kNearEnough; ++length) {
    if (error(length) < error(length_)) length_ = length;
  }
  for (int index = 0; index < length_; ++index)
    marks_[index] = marked_in_cycle(index, std::round(share * length_) / length_, 0.5 / length_);
  forward_.fill(1.F / static_cast<float>(length_));
}

CycleTracker::Phases CycleTracker::moved(const Phases& odds, int direction) const {
  Phases next{};
  for (int phase = 0; phase < length_; ++phase) {
    const auto from = [&](int steps) {
      return odds[(phase + 2 * length_ - direction * steps) % length_];
    };
    next[phase] = from(1) + slip_ * (from(0) + from(2) + 0.5F / static_cast<float>(length_));
  }
  return next;
}

CycleTracker::Phases CycleTracker::weighed(Phases odds, float evidence) const {
  const float factor = std::exp(evidence);
  float sum = 0;
  for (int phase = 0; phase < length_; ++phase) sum += odds[phase] *= marks_[phase] ? factor : 1;
  for (int phase = 0; phase < length_; ++phase) odds[phase] /= sum;
  return odds;
}

float CycleTracker::marked(const Phases& forward, const Phases& backward) const {
  std::array<float, 2> sums{};
  for (int phase = 0; phase < length_; ++phase)
    sums[marks_[phase]] += forward[phase] * backward[phase];
  return sums[1] / (sums[0] + sums[1]);
}

std::array<float, 2> CycleTracker::advance(std::span<const float> evidence) {
  forward_ = weighed(moved(forward_, 1), evidence[0]);
  Phases backward;
  backward.fill(1);
  for (size_t later = evidence.size() - 1; later > 1; --later)
    backward = moved(weighed(backward, evidence[later]), -1);
  const Phases from_next = weighed(backward, evidence.size() > 1 ? evidence[1] : 0);
  return {marked(forward_, moved(from_next, -1)), marked(moved(forward_, 1), from_next)};
}

}  // namespace scanline
