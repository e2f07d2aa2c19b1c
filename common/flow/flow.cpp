#include "common/flow/flow.h"

namespace scanline {
namespace {

// Of refinement. A far field starts from the flow to the near one, which is nearly right.
constexpr int kSearchSteps = 2;
constexpr int kExtendSteps = 1;

using Searches = std::array<PatchSearch, 2>;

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

// A block also tries its left neighbour's motion. Rows are independent, so threads cannot matter.
template <class Guess>
void Flow::match_level(const Pyramid& from, const Targets& to, int level, int steps,
                       const Workers& workers, const Guess& guess) {
  const PaddedImage& image = from.level(level);
  grid_.columns = divide_up(image.width(), kFlowColumns);
  grid_.rows = divide_up(image.height(), kFlowRows);
  grid_.blocks.resize(static_cast<size_t>(grid_.columns) * grid_.rows);
  workers.run(grid_.rows, [&](int row, int /*slot*/) {
    Searches searches;
    Motions* blocks = &grid_.blocks[row * grid_.columns];
    for (int column = 0; column < grid_.columns; ++column) {
      for (const int k : {0, 1}) searches[k].start(to[k]->level(level));
      guess(column, row, searches);
      for (int k = 0; k < 2 && column > 0; ++k)
        searches[k].guess(blocks[column - 1][k].x, blocks[column - 1][k].y);
      match_patch(image, column * kFlowColumns - (kPatchColumns - kFlowColumns) / 2,
                  row * kFlowRows - (kPatchRows - kFlowRows) / 2, steps, searches);
      blocks[column] = {searches[0].found, searches[1].found};
    }
  });
}

void Flow::search(const Pyramid& from, const Targets& to, int rest, const Workers& workers) {
  rest_ = rest;
  for (int level = from.levels() - 1; level >= 0; --level) {
    std::swap(grid_, coarser_);
    const int still = rest >> level;
    match_level(from, to, level, kSearchSteps, workers,
                [&](int column, int row, Searches& searches) {
                  if (level == from.levels() - 1) return guess_widely(searches, still);
                  // The block's parent, and those beyond it on the block's side, which a moving
                  // edge may part.
                  const int side = column % 2 == 0 ? -1 : 1;
                  const int end = row % 2 == 0 ? -1 : 1;
                  const auto follow = [&](int dx, int dy) {
                    const Motions& coarse = coarser_.at(column / 2 + dx, row / 2 + dy);
                    for (const int k : {0, 1}) searches[k].guess(2 * coarse[k].x, 2 * coarse[k].y);
                  };
                  follow(0, 0);
                  follow(side, 0);
                  follow(0, 2 * end);
                  follow(-side, -end);
                  for (PatchSearch& search : searches) search.guess(0, still);
                });
  }
}

void Flow::extend(const Flow& halfway, std::array<int, 2> sides, const Pyramid& from,
                  const Targets& to, const Workers& workers) {
  match_level(from, to, 0, kExtendSteps, workers, [&](int column, int row, Searches& searches) {
    for (const int dy : {0, -2, 2}) {
      const Motions& halves = halfway.at(column + dy / 2, row + dy);
      for (const int k : {0, 1})
        searches[k].guess(2 * halves[sides[k]].x, 2 * (halves[sides[k]].y - halfway.rest_));
    }
  });
}

}  // namespace scanline
