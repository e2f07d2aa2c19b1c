// How far each part of each line has moved sideways from one field to the next. That is the
// scene's motion, plus the later line's error, less the earlier one's.
#pragma once

#include "common/measure/views.h"
#include "common/restore/lines/line_rows.h"
#include "common/restore/lines/wobble.h"

namespace scanline::lines {

struct LineMatch {
  struct Cell {
    float across = 0;
    float variance = 0;  // Of `across`.
    float down = 0;
  };

  int segments = 0;
  std::vector<Cell> cells;  // By line, and then by segment.
  float wobble = 0;         // Of both fields together, as far as the picture's halves agree.

  // For each line, how much greater its kink is in the right half than in the left.
  std::vector<Witness> uneven_kinks;

  const Cell* line(int y) const { return &cells[static_cast<size_t>(y) * segments]; }
};

inline constexpr int kKinkLag = 3;
// That of a cell that says nothing.
inline constexpr float kUnknownVariance = 100;

class LineMatcher {
 public:
  void match(Views& views, int from, LineMatch& out, const Workers& workers);

 private:
  struct Scratch {
    PlaneBuffer<uint8_t> warped;
    std::vector<motion::Shift> shifts;
    std::vector<SegmentSums> sums;
  };

  void match_strip(const CodePlane& from, const CodePlane& to, int top, LineMatch& out,
                   Scratch& scratch) const;
  void compare_halves(LineMatch& match, int height);

  const ViewMotion* motion_ = nullptr;
  PerSlot<Scratch> scratch_;
  Agreement agreement_;
};

}  // namespace scanline::lines
