// A view beside the two before it and the two after, each moved onto it and matched in brightness.
// A cheap test then clears nearly all of it.
#pragma once

#include <span>

#include "common/measure/views.h"
#include "common/restore/spots/spot_rows.h"

namespace scanline::spots {

// The views that one is compared with: the two nearest, and then the two further. At a cut, or the
// end of a stream, those on the other side stand twice.
struct Neighbours {
  std::array<int, kNeighbours> offsets{};
  std::array<ViewMotion, kNeighbours> motion;
};

// kBlockWidth samples of one row.
struct Run {
  int x;
  int y;
};

class Comparison {
 public:
  // False if the view has too few neighbours.
  bool compare(Views& views, int index, Neighbours& neighbours, const Workers& workers);

  // The runs with samples that stand out from most of the neighbours, from the top left on.
  std::span<const Run> suspects() const { return suspects_; }

  // These have one stride.
  const CodePlane& own() const { return *own_; }
  const CodePlane& warped(int neighbour) const { return *used_[neighbour]; }
  const CodePlane& unmoved(int neighbour) const { return *unmoved_[neighbour]; }
  // Whether it is one that stands twice, in its second place.
  bool is_repeat(int neighbour) const {
    return std::ranges::find(used_, used_[neighbour]) != &used_[neighbour];
  }
  const CodePlane& middle() const { return middle_; }

  // Sums of |own - middle| over a block: the median of those round a run, and of the whole view.
  int unrest(Run run) const { return unrest_[block_of(run)]; }
  int calm() const { return calm_; }

 private:
  size_t block_of(Run run) const {
    return static_cast<size_t>(run.y / kBlockRows) * columns_ + run.x / kBlockWidth;
  }
  int warp(Views& views, int from, int to, ViewMotion& motion, CodePlane& out);
  void median_of_blocks(const std::vector<int16_t>& in, int rows_apart, std::vector<int16_t>& out);
  void rank();
  void find_suspects();

  Workers workers_;
  const CodePlane* own_ = nullptr;
  int columns_ = 0;  // Of blocks.
  int rows_ = 0;
  int calm_ = 0;
  std::array<CodePlane, kNeighbours> warped_;
  std::array<const CodePlane*, kNeighbours> used_{};
  std::array<const CodePlane*, kNeighbours> unmoved_{};
  CodePlane middle_;
  CodePlane spike_;
  PerSlot<std::vector<motion::Shift>> shifts_;
  std::vector<uint16_t> own_sums_;
  std::vector<uint16_t> sums_;
  std::vector<int16_t> values_;
  std::vector<int16_t> offsets_;
  std::vector<int16_t> unrest_;
  std::vector<int16_t> column_medians_;
  std::vector<Run> suspects_;
};

}  // namespace scanline::spots
