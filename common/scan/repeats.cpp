#include "common/scan/repeats.h"

#include <algorithm>
#include <cmath>

#include "common/scan/bob.h"

namespace scanline {

Novelty RepeatFinder::see(const FrameWindow& frames, const Workers& workers) {
  history_.follow(frames, workers);
  for (int offset = -kBehind; offset < FrameWindow::kReach; ++offset)
    changes_[kBehind + offset] = meter_.into(history_, offset);
  const Novelty novelty = change(0).novelty();
  const Frame* before = frames.at(history_.reverse() ? 1 : -1);
  if (before == nullptr || novelty == Novelty::kNew) return novelty;
  // The two fields of one picture of a film, each bobbed, are nearly alike. Both are needed.
  const Picture& picture = frames.current->picture;
  const RowFill fill = find_row_fill(picture);
  const bool other_field = fill == RowFill::kDoubled
                               ? std::abs(bounce(picture, before->picture)) > kPlainBounce
                               : holds_one_field(fill) && find_row_fill(before->picture) != fill;
  return other_field ? Novelty::kNew : novelty;
}

// AA AB BB: first one field changes, and then the other.
bool RepeatFinder::in_pulldown() const {
  return std::ranges::adjacent_find(changes_, [](const Change& first, const Change& second) {
           return first.repeats_one_field() && second.repeats_one_field();
         }) != changes_.end();
}

// Against a level halfway, in logarithms, between steady motion and the least change in sight. In a
// still all changes are alike, and so there is none.
std::array<float, FrameWindow::kReach> RepeatFinder::evidence() const {
  constexpr float kLeastShare = 0.05F;
  constexpr float kOddsPerNeper = 4;
  constexpr float kPlainOdds = 6;
  const auto depth = [&](const Change& each) {
    return each.moves ? 0 : -std::log(std::clamp(each.share(), kLeastShare, 1.F));
  };
  float deepest = 0;
  for (const Change& each : changes_) deepest = std::max(deepest, depth(each));
  std::array<float, FrameWindow::kReach> odds{};
  for (int offset = 0; offset < std::ssize(odds); ++offset) {
    const Change& each = change(offset);
    odds[offset] = each.moves         ? kPlainOdds
                   : each.motion == 0 ? 0
                                      : kOddsPerNeper * (deepest / 2 - depth(each));
  }
  return odds;
}

void RepeatPacer::start(double frame_time, double picture_time) {
  constexpr float kSlip = 0.01F;  // A recorder's clock drifts and jitters.
  cycle_.start(frame_time / picture_time, kSlip);
  period_ = picture_time;
  next_.reset();
}

std::optional<double> RepeatPacer::place(const RepeatFinder& finder, Novelty novelty, double time) {
  // In periods, by which a frame comes after the next place. At any phase, and a frame early by a
  // recorder's jitter, a new picture is under one period early, and a repeat is not late.
  constexpr double kEarliest = -1.05;
  constexpr double kUnfilled = 0.55;
  constexpr double kGap = 2;
  const bool due = cycle_.advance(finder.evidence())[0] > 0.5F;
  const double late = next_ ? (time - *next_) / period_ : 0;
  const bool fresh =
      novelty == Novelty::kNew || (novelty == Novelty::kDoubtful && due && late >= kEarliest);
  if (next_ && !fresh && late < kUnfilled) return std::nullopt;
  double place = next_.value_or(time);
  if (late < kEarliest) place = late < kEarliest - kGap ? time : time - kEarliest * period_;
  if (late > kGap) place += std::floor(late) * period_;
  next_ = place + period_;
  return place;
}

namespace {

// Runs are judged in pieces this long at most, since a recorder's phase drifts.
constexpr size_t kPiece = 24;
constexpr int kPhases = 60;        // A multiple of the usual cycles: 2, 5, 6 and 12.
constexpr double kMisfitOdds = 2;  // The logarithm, for each frame that breaks a pattern.

struct Fit {
  double log_likelihood = 0;
  int repeats = 0;   // Where the pattern has them, or a frame away.
  int pictures = 0;  // The same for new pictures.
  int lost = 0;      // New pictures that the pattern has no place for.
  int held = 0;      // Repeats that it has no need of.
  int worst_lost = 0;
};

void add_piece(std::span<const Novelty> steps, double share, Fit& fit) {
  const int count = static_cast<int>(steps.size());
  // 1 for a picture too many, and -1 for one too few.
  const auto surplus = [&](int index, int phase) {
    if (index < 0 || index >= count || steps[index] == Novelty::kDoubtful) return 0;
    return (steps[index] == Novelty::kNew) - marked_in_cycle(index, share, (phase + 0.5) / kPhases);
  };
  double likelihood = 0;
  std::pair<int, int> best = {count + 1, 0};
  for (int phase = 0; phase < kPhases; ++phase) {
    int misfits = 0;
    for (int index = 0; index < count; ++index) misfits += surplus(index, phase) != 0;
    likelihood += std::exp(-kMisfitOdds * misfits) / kPhases;
    best = std::min(best, {misfits, phase});
  }
  fit.log_likelihood += std::log(likelihood);
  int lost = 0;
  for (int index = 0; index < count; ++index) {
    const int own = surplus(index, best.second);
    if (own != 0 && surplus(index + 1, best.second) == -own) {  // A picture came early or late.
      ++fit.repeats;
      ++fit.pictures;
      ++index;
    } else if (own == 0) {
      fit.repeats += steps[index] == Novelty::kRepeat;
      fit.pictures += steps[index] == Novelty::kNew;
    } else if (index > 0 && index + 1 < count) {  // At an end, it may have done so unseen.
      ++(own > 0 ? lost : fit.held);
    }
  }
  fit.lost += lost;
  fit.worst_lost = std::max(fit.worst_lost, lost);
}

bool beyond_doubt(const Fit& fit, double share) {
  constexpr int kMinRepeats = 3;
  constexpr double kMaxLost = 0.03;  // Of the repeats: slips, and key frames taken for motion.
  constexpr int kMaxLostAtOnce = 2;  // More is a stretch at the full rate.
  constexpr double kMaxHeld = 0.15;  // Of the pictures. More is a cartoon or a slide show.
  constexpr double kMinOfDue = 0.8;  // Fewer repeats than are due are a capture's lost frames.
  return fit.repeats >= kMinRepeats && fit.lost <= kMaxLost * fit.repeats &&
         fit.worst_lost <= kMaxLostAtOnce && fit.held <= kMaxHeld * fit.pictures &&
         fit.repeats >= kMinOfDue * (1 - share) * (fit.repeats + fit.pictures);
}

}  // namespace

void RepeatTally::add(Novelty novelty) {
  if (steps_.size() - (ends_.empty() ? 0 : ends_.back()) == kPiece) end_run();
  steps_.push_back(novelty);
}

std::optional<size_t> RepeatTally::best_of(std::span<const double> shares) const {
  if (count(Novelty::kRepeat) == 0) return std::nullopt;
  std::optional<size_t> best;
  Fit best_fit;
  for (size_t index = 0; index < shares.size(); ++index) {
    Fit fit;
    size_t begin = 0;
    for (size_t piece = 0; piece <= ends_.size(); ++piece) {
      const size_t end = piece < ends_.size() ? ends_[piece] : steps_.size();
      add_piece(std::span(steps_).subspan(begin, end - begin), shares[index], fit);
      begin = end;
    }
    if (!best || fit.log_likelihood > best_fit.log_likelihood) {
      best = index;
      best_fit = fit;
    }
  }
  return best && beyond_doubt(best_fit, shares[*best]) ? best : std::nullopt;
}

}  // namespace scanline
