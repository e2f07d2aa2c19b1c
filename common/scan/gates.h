// The learnt gates that read the distances between fields.
#pragma once

#include "common/scan/field_distances.h"

namespace scanline {

// Which of the four fields of two successive frames are halves of one picture.
struct Pattern {
  bool first_whole = false;
  bool joined = false;  // The two fields that meet between the frames.
  bool second_whole = false;
  bool bottom_first = false;

  // With both frames whole there is no order to tell.
  int index() const {
    return first_whole + 2 * joined + 4 * second_whole +
           8 * (bottom_first && !(first_whole && second_whole));
  }
  // Four fields of one picture are a still, which fits any pattern.
  bool possible() const { return !(first_whole && joined && second_whole); }
};

// By Pattern::index(), and relative to the likeliest. All are 1 where nothing can be told.
using PatternLikelihoods = std::array<float, 16>;

PatternLikelihoods weigh_patterns(const Tiles<Distances>& tiles);

// The log odds that this tile would comb if `pair`, one of the first four, were woven.
float comb_odds(const Tiles<Distances>& tiles, int column, int row, FieldPair pair);

}  // namespace scanline
