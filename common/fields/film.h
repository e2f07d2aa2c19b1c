// Finds fields that are two halves of one picture: 3:2 film, or progressive frames carried as
// interlaced. It needs no lock on a cadence, so edits and seeks do not upset it.
#pragma once

#include "common/fields/field_window.h"

namespace scanline {

class FilmDetector {
 public:
  // Means over a short run of one line, in 8-bit codes.
  struct Block {
    // Of the four neighbouring pairs of fields when woven: the step from line to line, by the
    // filter (1, -4, 6, -4, 1) / 8, which passes little else.
    std::array<float, 4> combing;
    // That step's energy, and the part of it that a sideways shift between the two would explain.
    std::array<float, 4> energy;
    std::array<float, 4> shear;
    std::array<float, 3> change;  // Between the like fields either side of times -1, 0 and 1.
    float detail;                 // From line to line of the centre field alone.
  };

  // -1 or 1 if the field before or after belongs with the centre's, and otherwise 0.
  int partner(const FieldWindow& fields, const Workers& workers);

 private:
  std::vector<Block> blocks_;
};

}  // namespace scanline
