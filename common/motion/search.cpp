#include "common/motion/search.h"

#include "common/motion/node_search.h"

namespace scanline::motion {

void Searcher::search(const Reference& from, const Reference& to, MotionField& found,
                      const Workers& workers, const MotionField* guess) {
  const auto search_level = [&](int level, const MotionField& guesses, SearchEffort effort) {
    found.cover(from.level(level));
    workers.bands(found.rows(), kNodeRowsPerJob, [&](int begin, int end, int /*slot*/) {
      for (int row = begin; row < end; ++row)
        search_nodes(from.level(level), to.level(level), guesses, row, effort, found.row(row));
    });
  };
  if (guess != nullptr && guess->covers(from.level(0))) {
    return search_level(0, *guess, SearchEffort::kChoose);
  }
  const int top = from.levels() - 1;
  for (int level = top; level >= 0; --level) {
    guesses_.cover(from.level(level));
    for (int row = 0; row < guesses_.rows(); ++row) {
      Shift* nodes = guesses_.row(row);
      for (int column = 0; column < guesses_.columns(); ++column) {
        const Shift coarse = level == top ? Shift{} : found.at(column / 2, row / 2);
        nodes[column] = coarse + coarse;
      }
    }
    const SearchEffort below = level > 0 ? SearchEffort::kWalk : SearchEffort::kChoose;
    search_level(level, guesses_, level == top ? SearchEffort::kWide : below);
  }
}

}  // namespace scanline::motion
