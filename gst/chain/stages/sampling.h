// For the meters that are too costly to run on every frame of a long survey.
#pragma once

#include "common/base/aligned.h"

namespace scanline::chain {

// Takes the first few runs, and then one in many. A long run counts as several.
class Sampling {
 public:
  // Call once for each frame.
  bool takes_next() {
    const int run = shown_++ / kFramesPerRun;
    return run < kFullRuns || run % kRunsPerSample == 0;
  }
  void end_run() { shown_ = round_up(shown_, kFramesPerRun); }

 private:
  static constexpr int kFullRuns = 4;
  static constexpr int kRunsPerSample = 16;
  static constexpr int kFramesPerRun = 10;

  int shown_ = 0;
};

}  // namespace scanline::chain
