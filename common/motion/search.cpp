#include "common/motion/search.h"

#include "common/motion/node_search.h"

namespace scanline::motion {

void Searcher::search(const Reference& from, const Reference& to, MotionField& found,
                      const Workers& workers, const MotionField* guess) {
  // A guess from fields is noisier than this search's own, and at full size nothing would mend it.
  const bool guessed = guess != nullptr && guess->covers(from.level(0)) && from.levels() > 1;
  const int top = guessed ? 1 : from.levels() - 1;
  for (int level = top; level >= 0; --level) {
    guesses_.cover(from.level(level));
    for (int row = 0; row < guesses_.rows(); ++row) {
      Shift* nodes = guesses_.row(row);
      for (int column = 0; column < guesses_.columns(); ++column) {
        if (level < top) {
          const Shift coarse = found.at(column / 2, row / 2);
          nodes[column] = coarse + coarse;
        } else {
          const Shift fine = guessed ? guess->at(2 * column, 2 * row) : Shift{};
          nodes[column] = {fine.x / 2, fine.y / 2};
        }
      }
    }
    found.cover(from.level(level));
    const SearchEffort effort = level == top && !guessed ? SearchEffort::kWide
                                : level > 0              ? SearchEffort::kWalk
                                                         : SearchEffort::kChoose;
    workers.bands(found.rows(), kNodeRowsPerJob, [&](int begin, int end, int /*slot*/) {
      for (int row = begin; row < end; ++row)
        search_nodes(from.level(level), to.level(level), guesses_, row, effort, found.row(row));
    });
  }
}

}  // namespace scanline::motion
