// Finds where a patch of one image lies in others, to a fraction of a sample. Images have 12 bits.
#pragma once

#include <array>
#include <cstdlib>

#include "common/motion/flow/padded_image.h"

namespace scanline {

inline constexpr int kPatchColumns = 16;
inline constexpr int kPatchRows = 8;
inline constexpr int kMotionBits = 6;
inline constexpr int kMotionSteps = 1 << kMotionBits;  // To a sample.
inline constexpr int kPatchCode = 16;                  // One 8-bit code, in the images.

struct Motion {
  int x = 0;
  int y = 0;
  int error = 0;  // The sum of the squared differences that are left.
};

// The search for one patch in one image.
struct PatchSearch {
  static constexpr int kMaxGuesses = 16;

  const PaddedImage* to;
  int count;
  std::array<Motion, kMaxGuesses> guesses;
  Motion found;

  void start(const PaddedImage& image) {
    to = &image;
    count = 0;
  }
  // A place that is all but tried already is left out.
  void guess(int x, int y) {
    for (int i = 0; i < count; ++i) {
      if (std::abs(guesses[i].x - x) + std::abs(guesses[i].y - y) < kMotionSteps / 2) return;
    }
    guesses[count++] = {x, y};
  }
};

// Each search takes its best guess for the patch whose corner is (x, y) in `from`, and improves it
// by up to `steps` steps of Lucas and Kanade's method, each kept only if it lowers the error.
void match_patch(const PaddedImage& from, int x, int y, int steps,
                 std::array<PatchSearch, 2>& searches);

}  // namespace scanline
