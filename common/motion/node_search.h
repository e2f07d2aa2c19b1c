// Finds the motion of one row of nodes. Each is matched by the 16x16 patch around it, of which
// every other row and column is enough, as the pictures have been smoothed. Rows are independent,
// so threads cannot matter.
#pragma once

#include <span>

#include "common/motion/motion_field.h"

namespace scanline::motion {

inline constexpr int kNodeRowsPerJob = 4;

enum class SearchEffort {
  kChoose,  // The best of the guesses.
  kWalk,    // Then moves by whole samples while the match improves.
  kWide,    // Before the walk, tries a grid of places.
};

// A node's guesses are its own, those of the nodes around it, no motion, and the motion just found
// on its left. The winner is refined by one step of Lucas and Kanade's method.
void search_nodes(const SearchPlane& from, const SearchPlane& to, const MotionField& guesses,
                  int row, SearchEffort effort, Shift* found);

inline constexpr int kMaxNodeRows = 6;

struct NodeRow {
  const SearchPlane* to;
  Shift* nodes;
  int first_column;
};

// Improves every other node of each row by such a step.
void refine_nodes(const SearchPlane& from, int row, std::span<const NodeRow> rows);

}  // namespace scanline::motion
