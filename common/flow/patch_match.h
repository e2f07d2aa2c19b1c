// Finds where a patch of one image lies in another, to a fraction of a sample.
#pragma once

#include <span>

#include "common/flow/padded_image.h"

namespace scanline {

inline constexpr int kPatchColumns = 16;
inline constexpr int kPatchRows = 8;

struct Motion {
  float x = 0;
  float y = 0;
  float error = 0;  // The mean squared difference that is left.
};

// Takes the best of `guesses` for the patch whose corner is (x, y) in `from`, and improves it by up
// to `steps` steps of Lucas and Kanade's method, each kept only if it lowers the error.
Motion match_patch(const PaddedImage& from, const PaddedImage& to, int x, int y,
                   std::span<const Motion> guesses, int steps);

}  // namespace scanline
