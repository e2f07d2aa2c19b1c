// Measures how far colour lies from its luma, and how much more blurred it is.
//
// Where an object has an edge, colour's gradient is a multiple of luma's. So luma is blurred and
// moved until its gradient explains most of colour's, in the patches where colour changes most:
// first along the lines, then down them, each time with the other's answer applied.
// edge_lines.h has a second witness.
#pragma once

#include <array>

#include "common/restore/colour/edge_lines.h"

namespace scanline::colour {

// In luma samples and in rows of the frame. Both are across, then down.
struct Fault {
  std::array<double, 2> shift{};  // Colour lies this far to the right, and this far down.
  std::array<double, 2> smear{};  // The standard deviation of a Gaussian.
  double amount = 0;              // How much of the smear's repair it calls for, from 0 to 1.

  bool moves() const { return shift != std::array{0.0, 0.0}; }
};

class ColourMeter {
 public:
  static constexpr std::array kSmears = {0.3F, 0.6F, 1.0F, 1.5F, 2.1F, 2.8F, 3.7F, 4.8F};
  using Scores = std::array<std::array<float, 2 * kMaxShift + 1>, kSmears.size()>;

  void add(const Frame& frame);  // Of Y, Cb and Cr.
  void fade(float share);        // Keeps this share of the evidence.
  void forget() { *this = {}; }

  // Sound pictures have colour that is a little soft, and sited in one of several ways. They read
  // no shift and no amount, and nor does colour that luma cannot explain.
  Fault reading() const;

 private:
  struct Peak {
    float shift = 0;
    float smear = 0;
    float score = 0;
  };

  Scores weighed(int axis, bool with_lines) const;
  static Peak peak(const Scores& scores);

  std::array<Scores, 2> scores_{};
  std::array<EdgeLines, 2> lines_;
  std::array<float, 2> totals_{};  // What a score would be if luma explained everything.
  std::array<int, 2> pitch_{};     // Of a patch's samples, in luma's.
  int frames_ = 0;
};

}  // namespace scanline::colour
