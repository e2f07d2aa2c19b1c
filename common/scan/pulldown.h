// Follows the kind of scan and the phase of its pulldown, as a hidden Markov model. One step's
// evidence may be slight, or missing in a still; a pattern that has held is likely to go on.
#pragma once

#include <array>

#include "common/scan/gates.h"
#include "common/scan/scan_type.h"

namespace scanline {

// What the stream says of a frame.
struct ScanHint {
  bool progressive = false;
  bool bottom_first = false;
  bool repeats_field = false;
};

// Probabilities, for one frame.
struct ScanOdds {
  std::array<float, kScanTypes> types{};  // Video counts as kInterlaced.
  float bottom_first = 0;
  float whole = 0;
  // That it shares a picture with the frame before, and after: if top first, and if bottom first.
  std::array<float, 2> joins_older{};
  std::array<float, 2> joins_newer{};
};

class PulldownTracker {
 public:
  static constexpr int kMemory = 8;  // How many frames can be asked about.

  // A frame with none before it. The field order carries over from earlier ones.
  void start(const ScanHint& hint);
  void add(const PatternLikelihoods& step, const ScanHint& hint);

  // In the light of all the frames since. The newest has age 0.
  ScanOdds odds_at(int age) const;

 private:
  static constexpr int kStates = 52;
  using States = std::array<float, kStates>;
  struct Step {
    PatternLikelihoods likelihoods{};
    bool repeats_field = false;
    States forward{};
  };

  const Step& step(int age) const { return steps_[(count_ - 1 - age) % (kMemory + 1)]; }
  // Calls visit(from, to, joined, weight) for each way of taking this step.
  template <class Visit>
  static void for_moves(const Step& step, const Visit& visit);
  // Takes `backward` back over the step into the frame at `age`, and gives its odds of a join.
  std::array<float, 2> step_back(int age, States& backward) const;

  std::array<Step, kMemory + 1> steps_;
  int64_t count_ = 0;
};

}  // namespace scanline
