#include "common/motion/flow/flow.h"

namespace scanline {
namespace {

// Of refinement. A far field starts from the flow to the near one, which is nearly right.
constexpr int kSearchSteps = 2;
constexpr int kExtendSteps = 1;

using Searches = std::array<PatchSearch, 2>;

[[gnu::always_inline]] inline void guess_both(Searches& searches, const Motion& first,
                                              const Motion& second, int times) {
  searches[0].guess(times * first.x, times * first.y);
  searches[1].guess(times * second.x, times * second.y);
}

// With nothing coarser to go by: a grid round the still picture, 2.5 samples by 2 rows apart.
void guess_widely(Searches& searches, int still) {
  for (const int y : {0, -2, 2}) {
    for (const int x : {0, -5, 5, -10, 10}) {
      for (PatchSearch& search : searches)
        search.guess(x * kMotionSteps / 2, still + y * kMotionSteps);
    }
  }
}

}  // namespace

// guesser(row) gives what to call, with a column and its searches, for their guesses. A block also
// tries its left neighbour's motion. Rows are independent, so threads cannot matter.
template <class Guesser>
void Flow::match_level(const Pyramid& from, const Targets& to, int level, int steps,
                       const Workers& workers, const Guesser& guesser) {
  const PaddedImage& image = from.level(level);
  const int columns = grid_.columns = divide_up(image.width(), kFlowColumns);
  grid_.rows = divide_up(image.height(), kFlowRows);
  grid_.blocks.resize(static_cast<size_t>(columns) * grid_.rows);
  workers.run(grid_.rows, [&](int row, int /*slot*/) {
    const auto guess = guesser(row);
    const std::array targets = {&to[0]->level(level), &to[1]->level(level)};
    Searches searches;
    Motions* blocks = &grid_.blocks[row * columns];
    for (int column = 0; column < columns; ++column) {
      searches[0].start(*targets[0]);
      searches[1].start(*targets[1]);
      guess(column, searches);
      if (column > 0) guess_both(searches, searches[0].found, searches[1].found, 1);
      match_patch(image, column * kFlowColumns - (kPatchColumns - kFlowColumns) / 2,
                  row * kFlowRows - (kPatchRows - kFlowRows) / 2, steps, searches);
      blocks[column] = {searches[0].found, searches[1].found};
    }
  });
}

void Flow::search(const Pyramid& from, const Targets& to, int rest, const Workers& workers) {
  rest_ = rest;
  int level = from.levels() - 1;
  match_level(from, to, level, kSearchSteps, workers, [&](int /*row*/) {
    return [&](int /*column*/, Searches& searches) { guess_widely(searches, rest >> level); };
  });
  while (--level >= 0) {
    std::swap(grid_, coarser_);
    match_level(from, to, level, kSearchSteps, workers, [&](int row) {
      // The block's parent, and those beyond it on the block's side, which a moving edge may part.
      const int end = row % 2 == 0 ? -1 : 1;
      return [own = coarser_.row(row / 2), beyond = coarser_.row(row / 2 + 2 * end),
              behind = coarser_.row(row / 2 - end),
              still = Motion{0, rest >> level}](int column, Searches& searches) {
        const int parent = column / 2;
        const int side = column % 2 == 0 ? -1 : 1;
        const auto follow = [&](const Motions& coarse) {
          guess_both(searches, coarse[0], coarse[1], 2);
        };
        follow(own[parent]);
        follow(own[parent + side]);
        follow(beyond[parent]);
        follow(behind[parent - side]);
        guess_both(searches, still, still, 1);
      };
    });
  }
}

void Flow::extend(const Flow& halfway, std::array<int, 2> sides, const Pyramid& from,
                  const Targets& to, const Workers& workers) {
  match_level(from, to, 0, kExtendSteps, workers, [&](int row) {
    return [own = halfway.row(row), above = halfway.row(row - 2), below = halfway.row(row + 2),
            sides, rest = halfway.rest_](int column, Searches& searches) {
      const auto follow = [&](const Motions& halves) {
        const auto half = [&](int side) { return Motion{halves[side].x, halves[side].y - rest}; };
        guess_both(searches, half(sides[0]), half(sides[1]), 2);
      };
      follow(own[column]);
      follow(above[column - 1]);
      follow(below[column + 1]);
    };
  });
}

void Flow::to_frame_motion(int target, motion::MotionField& vectors) const {
  static_assert(kFlowColumns == 2 * motion::kStrip && 2 * kFlowRows == motion::kStrip);
  constexpr int kShift = kMotionBits - motion::kPhaseBits;
  constexpr int kHalf = 1 << kShift >> 1;
  for (int y = 0; y < vectors.rows(); ++y) {
    const Row blocks = row(y);
    motion::Shift* nodes = vectors.row(y);
    for (int x = 0, columns = vectors.columns(); x < columns; x += 2) {
      const Motion& found = blocks[x / 2][target];
      nodes[x] = nodes[std::min(x + 1, columns - 1)] = {(found.x + kHalf) >> kShift,
                                                        (2 * (found.y - rest_) + kHalf) >> kShift};
    }
  }
}

}  // namespace scanline
