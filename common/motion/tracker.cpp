#include "common/motion/tracker.h"

#include "common/motion/node_search.h"

namespace scanline::motion {
namespace {

// Takes a row of nodes one step further. A step backwards is the one that would arrive there.
void join(const Shift* so_far, const MotionField& step, bool backwards, int row, Shift* out) {
  constexpr int kBits = kPhaseBits + 3;
  constexpr int kHalf = 1 << (kBits - 1);
  static_assert(kStrip * kPhases == 1 << kBits);
  const Shift* const steps = step.clamped_row(0);
  const Shift* const own = step.clamped_row(row);
  const unsigned columns = step.columns();
  const unsigned rows = step.rows();
  for (unsigned column = 0; column < columns; ++column) {
    // The step from the node nearest to where `shift` leads. Outside the picture, this node's own.
    const auto step_after = [&](Shift shift) {
      const unsigned x = column + ((shift.x + kHalf) >> kBits);
      const unsigned y = row + ((shift.y + kHalf) >> kBits);
      return x < columns && y < rows ? steps[y * columns + x] : own[column];
    };
    const Shift first = so_far != nullptr ? so_far[column] : Shift{};
    const Shift next = step_after(first);
    out[column] = backwards ? first - step_after(first - next) : first + next;
  }
}

}  // namespace

std::span<const Neighbour> Tracker::follow(const ReferenceWindow& window, const Workers& workers,
                                           const StepGuesses& guesses) {
  const SearchPlane& from = window[kMaxRadius]->level(0);
  std::array<int, kMaxNeighbours> offsets{};
  size_t count = 0;
  for (int distance = 1; distance <= kMaxRadius; ++distance) {
    for (const int offset : {-distance, distance}) {
      const Reference* picture = window[kMaxRadius + offset];
      if (picture == nullptr) continue;
      const int earlier = kMaxRadius + offset - (offset > 0 ? 1 : 0);
      if (Reference& first = *window[earlier]; first.step_to != window[earlier + 1]->serial) {
        searcher_.search(first, *window[earlier + 1], first.step, workers, guesses[earlier]);
        first.step_to = window[earlier + 1]->serial;
      }
      motions_[count].cover(from);
      offsets[count] = offset;
      neighbours_[count] = {picture, &motions_[count], distance,
                            (distance + (offset < 0 ? 1 : 0)) % 2};
      ++count;
    }
  }
  if (count == 0) return {};
  workers.bands(motions_[0].rows(), kNodeRowsPerJob, [&](int begin, int end, int /*slot*/) {
    for (int row = begin; row < end; ++row) {
      std::array<const Shift*, 2> so_far{};
      static_assert(kMaxNeighbours <= kMaxNodeRows);
      std::array<NodeRow, kMaxNeighbours> rows{};
      size_t rough = 0;
      for (size_t k = 0; k < count; ++k) {
        const int side = offsets[k] > 0 ? 1 : 0;
        Shift* nodes = motions_[k].row(row);
        join(so_far[side], window[kMaxRadius + offsets[k] - side]->step, side == 0, row, nodes);
        so_far[side] = nodes;
        if (offsets[k] == 1) continue;  // A single step forward has been refined already.
        rows[rough++] = {&neighbours_[k].picture->level(0), nodes, neighbours_[k].first_column};
      }
      if (rough > 0) refine_nodes(from, row, {rows.data(), rough});
    }
  });
  return {neighbours_.data(), count};
}

}  // namespace scanline::motion
