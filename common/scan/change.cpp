#include "common/scan/change.h"

#include <algorithm>
#include <cmath>

namespace scanline {
namespace {

// Film at 60 frames a second repeats twice running, so three steps hold a new picture. Fewer than
// two may not.
constexpr int kSpan = 3;
constexpr int kMinSpan = 2;
// Repeats come to under 0.05 after x264 at crf 28, and new pictures to over 0.25 in jerky motion.
constexpr float kRepeatShare = 0.12F;
constexpr float kNewShare = 0.35F;
// The rest are in squared codes of the filtered fields, where white noise of s codes gives 0.43 s².
constexpr float kMinMotion = 4;
constexpr float kPlainChange = 24;  // Twice what a coarse key frame does to a tile of a repeat.
constexpr float kMaxNoise = 150;
// A codec goes on refining what has just moved, by up to this share of that motion.
constexpr float kRefinement = 0.1F;
// Of one field from its like, over one field from the other, if the first has the same noise.
constexpr float kSameNoise = 0.25F;

float like(const Distances& tile) { return std::max(tile[kTops], tile[kBottoms]); }
float within(const Distances& tile) { return tile[kWithinSecond]; }

// The steps on one side of another.
struct Side {
  Side(const FieldHistory& history, int offset, int direction) {
    while (count < kSpan && (steps[count] = history.into(offset + direction * (count + 1))))
      ++count;
  }
  float motion(size_t tile) const {
    float most = 0;
    for (int i = 0; i < count; ++i) most = std::max(most, like(steps[i]->items[tile]));
    return most;
  }

  std::array<const Tiles<Distances>*, kSpan> steps{};
  int count = 0;
};

}  // namespace

Novelty Change::novelty() const {
  if (moves || (share() > kNewShare && motion > noise + kMinMotion)) return Novelty::kNew;
  return share() < kRepeatShare && motion > kMinMotion ? Novelty::kRepeat : Novelty::kDoubtful;
}

bool Change::repeats_one_field() const {
  return motion > kMinMotion && share() > kNewShare &&
         std::min(shares[0], shares[1]) < kRepeatShare;
}

// Black bars have no noise, and are left out.
template <class Measure>
float ChangeMeter::quantile_of(const Tiles<Distances>& tiles, double share,
                               const Measure& measure) {
  values_.clear();
  for (const Distances& tile : tiles.items) {
    if (within(tile) > 0) values_.push_back(measure(tile));
  }
  if (values_.empty()) return 0;
  const auto at = values_.begin() + static_cast<int>(share * static_cast<double>(values_.size()));
  std::nth_element(values_.begin(), at, values_.end());
  return *at;
}

Change ChangeMeter::into(const FieldHistory& history, int offset) {
  const Tiles<Distances>* step = history.into(offset);
  if (step == nullptr) return {};
  const Side before(history, offset, -1);
  const Side after(history, offset, 1);
  // A cut or a pause has motion on one side only.
  const bool both = std::min(before.count, after.count) >= kMinSpan;
  // Noise parts a frame's own two fields as far as it parts two frames.
  Change change{.noise = std::min(2 * quantile_of(*step, 0.5, within), kMaxNoise)};
  const float floor = std::min(3 * quantile_of(*step, 0.5, like), change.noise);
  double sum = 0;
  double squares = 0;
  std::array<double, 2> products{};
  for (size_t index = 0; index < step->items.size(); ++index) {
    const Distances& tile = step->items[index];
    const float earlier = before.motion(index);
    const float later = after.motion(index);
    const float around = both ? std::min(earlier, later) : std::max(earlier, later);
    sum += around;
    squares += around * around;
    products[0] += around * tile[kTops];
    products[1] += around * tile[kBottoms];
    change.moves |= like(tile) > floor + kPlainChange + std::min(kRefinement * around, kMaxNoise);
  }
  if (squares == 0) return change;
  change.motion = static_cast<float>(squares / sum);
  for (const int field : {0, 1})
    change.shares[field] = static_cast<float>(products[field] / squares);
  return change;
}

bool ChangeMeter::freezes(const FieldHistory& history, bool frozen) {
  const Tiles<Distances>* step = history.into(0);
  const Tiles<Distances>* before = history.into(-1);
  if (step == nullptr || before == nullptr) return false;
  double changed = 0;
  double apart = 0;
  double moved = 0;
  for (size_t index = 0; index < step->items.size(); ++index) {
    const Distances& tile = step->items[index];
    const float weight = frozen ? within(tile) : like(before->items[index]);
    changed += weight * like(tile);
    apart += weight * within(tile);
    moved += weight * weight;
  }
  // In video a frame's own fields are from a quarter as far apart as two frames to as far.
  const bool in_motion = frozen || (apart > 0.1 * moved && apart < 1.5 * moved);
  return changed < kSameNoise * apart && in_motion && !into(history, 0).moves;
}

bool ChangeMeter::copies_noise(const FieldHistory& history, int offset) {
  const Tiles<Distances>* step = history.into(offset);
  // The quieter tiles have little in them but noise.
  return step != nullptr &&
         quantile_of(*step, 0.5, like) < kSameNoise * quantile_of(*step, 0.25, within) &&
         !into(history, offset).moves;
}

}  // namespace scanline
