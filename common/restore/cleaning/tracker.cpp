#include "common/restore/cleaning/tracker.h"

#include "common/restore/cleaning/node_search.h"

namespace scanline::cleaning {
namespace {

constexpr int kNodeRows = 4;  // For one thread.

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

void Tracker::find_step(Shot& from, const Shot& to, const Workers& workers) {
  if (from.step_known) return;
  const int top = from.levels() - 1;
  for (int level = top; level >= 0; --level) {
    guesses_.cover(from.level(level));
    for (int row = 0; row < guesses_.rows(); ++row) {
      Shift* nodes = guesses_.row(row);
      for (int column = 0; column < guesses_.columns(); ++column) {
        const Shift coarse = level == top ? Shift{} : from.step.at(column / 2, row / 2);
        nodes[column] = coarse + coarse;
      }
    }
    from.step.cover(from.level(level));
    const SearchEffort below = level > 0 ? SearchEffort::kWalk : SearchEffort::kChoose;
    workers.bands(guesses_.rows(), kNodeRows, [&](int begin, int end, int /*slot*/) {
      for (int row = begin; row < end; ++row) {
        search_nodes(from.level(level), to.level(level), guesses_, row,
                     level == top ? SearchEffort::kWide : below, from.step.row(row));
      }
    });
  }
  from.step_known = true;
}

std::span<const Neighbour> Tracker::follow(const ShotWindow& window, const Workers& workers) {
  const SearchPlane& from = window[kMaxRadius]->level(0);
  std::array<int, kMaxNeighbours> offsets{};
  size_t count = 0;
  for (int distance = 1; distance <= kMaxRadius; ++distance) {
    for (const int offset : {-distance, distance}) {
      const Shot* shot = window[kMaxRadius + offset];
      if (shot == nullptr) continue;
      const int earlier = kMaxRadius + offset - (offset > 0 ? 1 : 0);
      find_step(*window[earlier], *window[earlier + 1], workers);
      motions_[count].cover(from);
      offsets[count] = offset;
      neighbours_[count] = {shot, &motions_[count], distance,
                            (distance + (offset < 0 ? 1 : 0)) % 2};
      ++count;
    }
  }
  if (count == 0) return {};
  workers.bands(motions_[0].rows(), kNodeRows, [&](int begin, int end, int /*slot*/) {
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
        rows[rough++] = {&neighbours_[k].shot->level(0), nodes, neighbours_[k].first_column};
      }
      if (rough > 0) refine_nodes(from, row, {rows.data(), rough});
    }
  });
  return {neighbours_.data(), count};
}

}  // namespace scanline::cleaning
