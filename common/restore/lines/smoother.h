// The likeliest errors of a field's lines, from all the evidence above and below each.
#pragma once

#include <span>
#include <vector>

#include "common/restore/lines/wobble.h"

namespace scanline::lines {

struct Evidence {
  Witness direct;    // Its own errors are independent from line to line.
  Witness drifting;  // This one also errs by `drift` times a slow wave of variance 1.
  float drift = 0;
};

// The top of a field bends, as the deck and the receiver settle. That is a first line with this
// many times the variance of the rest.
inline constexpr float kBend = 12;
// That multiple for any line.
float bend_at(int y);

// Least squares on the model in wobble.h, with two unknowns a line: the error and the slow wave.
class Smoother {
 public:
  void solve(std::span<const Evidence> lines, float wobble, std::vector<float>& errors);

 private:
  // The inverse of a line's block after elimination, and its right-hand side.
  struct Block {
    double ee, ew, ww;
    double error, wave;
  };
  std::vector<Block> blocks_;
};

}  // namespace scanline::lines
