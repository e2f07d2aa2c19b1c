// Whether a frame is a new picture, or the one before it stored again. A repeat is seldom exact,
// since noise and a codec came after it, so it is judged against the motion round about.
#pragma once

#include "common/scan/history.h"

namespace scanline {

enum class Novelty { kDoubtful, kRepeat, kNew };

struct Change {
  // For the top and the bottom field: how much it changed, against the frames on either side and
  // where those move. Steady motion gives 1, and so does a noisy still.
  std::array<float, 2> shares = {1, 1};
  float motion = 0;    // That of those frames, in squared codes.
  float noise = 0;     // No less than noise alone would make of `motion`.
  bool moves = false;  // Some part has plainly moved, however small.

  float share() const { return std::max(shares[0], shares[1]); }
  Novelty novelty() const;
  bool repeats_one_field() const;
};

class ChangeMeter {
 public:
  // Of the step into the frame at `offset`, in the order of play. Doubtful if there is none.
  Change into(const FieldHistory& history, int offset);

  // Whether the current frame copies the one before, in mid-motion: its two fields are as far apart
  // as two instants were before it. `frozen` says that the one before did so too.
  bool freezes(const FieldHistory& history, bool frozen);

  // Whether that step brings not even new noise, so that there is nothing to gain by averaging.
  bool copies_noise(const FieldHistory& history, int offset);

 private:
  template <class Measure>
  float quantile_of(const Tiles<Distances>& tiles, double share, const Measure& measure);

  std::vector<float> values_;
};

}  // namespace scanline
