// Follows the middle shot of a window into each of the others.
#pragma once

#include <span>

#include "common/restore/cleaning/shot.h"

namespace scanline::cleaning {

struct Neighbour {
  const Shot* shot;
  const MotionField* motion;
  int distance;  // In shots, either way.
  // Its warp uses every other column of nodes, starting at this one. Neighbours take turns, so that
  // the seams of one fall in the middle of another's blocks.
  int first_column;
};

// The motion from each shot to the next is searched once, from coarse to fine, and stays with the
// shot. The way to any neighbour is those steps joined end to end, or walked backwards, and
// refined.
class Tracker {
 public:
  // The nearest first. They hold until the next call.
  std::span<const Neighbour> follow(const ShotWindow& window, const Workers& workers);

 private:
  void find_step(Shot& from, const Shot& to, const Workers& workers);

  std::array<Neighbour, kMaxNeighbours> neighbours_{};
  std::array<MotionField, kMaxNeighbours> motions_;
  MotionField guesses_;
};

}  // namespace scanline::cleaning
