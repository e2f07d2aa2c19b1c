// Follows a pattern that comes round every few frames, such as which of them are repeats, as a
// hidden Markov model. It coasts where the pictures show nothing, and slips where they insist.
#pragma once

#include <array>
#include <span>

namespace scanline {

// Whether frame `index` is marked, if an even `share` of all frames are. `phase` is from 0 to 1.
bool marked_in_cycle(int index, double share, double phase);

class CycleTracker {
 public:
  // Starts afresh, with this share of the frames marked. `slip` is the chance that a frame is
  // lost or added; an edit starts a new phase half as often.
  void start(double share, float slip);

  // Moves on by a frame. `evidence` is the log odds that it is marked, and then the same for the
  // frames after it. Gives the probabilities that it and the next are.
  std::array<float, 2> advance(std::span<const float> evidence);

 private:
  static constexpr int kMaxLength = 25;  // 24 in 50.
  using Phases = std::array<float, kMaxLength>;

  // Takes the odds of each phase a frame on (1) or back (-1).
  Phases moved(const Phases& odds, int direction) const;
  Phases weighed(Phases odds, float evidence) const;
  float marked(const Phases& forward, const Phases& backward) const;

  float slip_ = 0;
  int length_ = 1;
  std::array<bool, kMaxLength> marks_{};
  Phases forward_{};
};

}  // namespace scanline
