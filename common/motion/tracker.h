// Follows the middle picture of a window into each of the others.
#pragma once

#include <span>

#include "common/motion/search.h"

namespace scanline::motion {

inline constexpr int kMaxRadius = 3;
inline constexpr int kMaxNeighbours = 2 * kMaxRadius;

// Consecutive pictures. Those missing at the ends are null.
using ReferenceWindow = std::array<Reference*, 2 * kMaxRadius + 1>;
// For each of them, null or a guess at the motion to the next.
using StepGuesses = std::array<const MotionField*, 2 * kMaxRadius + 1>;

struct Neighbour {
  const Reference* picture;
  const MotionField* motion;
  int distance;  // In pictures, either way.
  // Its warp uses every other column of nodes, starting at this one. Neighbours take turns, so that
  // the seams of one fall in the middle of another's blocks.
  int first_column;
};

// The motion from each picture to the next is searched once, and stays with the picture. The way to
// any neighbour is those steps joined end to end, or walked backwards, and refined.
class Tracker {
 public:
  // The nearest first, and the earlier before the later. They hold until the next call.
  std::span<const Neighbour> follow(const ReferenceWindow& window, const Workers& workers,
                                    const StepGuesses& guesses = {});

 private:
  std::array<Neighbour, kMaxNeighbours> neighbours_{};
  std::array<MotionField, kMaxNeighbours> motions_;
  Searcher searcher_;
};

}  // namespace scanline::motion
