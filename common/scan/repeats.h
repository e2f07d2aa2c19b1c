// Pictures that a recorder has stored more than once, to fill a higher rate than their own.
#pragma once

#include <optional>

#include "common/scan/change.h"
#include "common/scan/cycle.h"

namespace scanline {

class RepeatFinder {
 public:
  // Call once for each frame, in the order of play. Gives what the pictures alone say of it.
  Novelty see(const FrameWindow& frames, const Workers& workers);
  void forget() { history_.forget(); }

  // Whether that frame lies in pulldown, where a repeat is a drawing held and belongs to the film.
  bool in_pulldown() const;
  // The log odds that it and the next few are new, if some frames round them are repeats.
  std::array<float, FrameWindow::kReach> evidence() const;

 private:
  static constexpr int kBehind = 2;
  const Change& change(int offset) const { return changes_[kBehind + offset]; }

  FieldHistory history_;
  ChangeMeter meter_;
  std::array<Change, kBehind + FrameWindow::kReach> changes_;
};

// Chooses the frames to keep, and gives each a time on an even grid.
class RepeatPacer {
 public:
  // Times are in any one unit, and rise in the order of play.
  void start(double frame_time, double picture_time);

  // For each frame, after finder.see(). A picture that plainly moves is always kept, if need be off
  // the grid; a repeat is kept if a place would otherwise stay empty.
  std::optional<double> place(const RepeatFinder& finder, Novelty novelty, double time);

 private:
  CycleTracker cycle_;
  double period_ = 0;
  std::optional<double> next_;
};

// Finds the pictures' own rate from runs of frames.
class RepeatTally {
 public:
  void add(Novelty novelty);
  void end_run() { ends_.push_back(steps_.size()); }

  // Which of `shares`, each pictures for a stored frame, the runs show beyond doubt.
  std::optional<size_t> best_of(std::span<const double> shares) const;
  int count(Novelty novelty) const { return static_cast<int>(std::ranges::count(steps_, novelty)); }

 private:
  std::vector<Novelty> steps_;
  std::vector<size_t> ends_;
};

}  // namespace scanline
