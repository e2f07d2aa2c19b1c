// The parts of a frame where its colour changes most, with the luma round them at the same pitch.
#pragma once

#include <array>
#include <vector>

#include "common/picture/frame.h"

namespace scanline::colour {

inline constexpr int kCore = 16;
inline constexpr int kMargin = 18;
inline constexpr int kSide = kCore + 2 * kMargin;

// In 8-bit codes, row by row.
struct Patch {
  std::array<float, kSide * kSide> luma;
  std::array<std::array<float, kCore * kCore>, 2> colour;
};

// A patch has a sample for every two or more of luma's along a line, and keeps to one field.
class Patches {
 public:
  // Each `turn` has another grid of places, and the other field. The frame must outlive this.
  Patches(const Frame& frame, int turn);

  int count() const { return count_; }
  std::array<int, 2> pitch() const { return pitch_; }  // In luma samples and rows of the frame.
  Patch read(int index, bool transposed) const;
  // Y, Cb and Cr along an axis, `share` of the way across it, with luma from `aside` samples
  // before.
  void read_line(int axis, double share, int aside, std::array<std::vector<float>, 3>& line) const;

 private:
  static constexpr int kMaxPatches = 32;

  struct Place {
    int change;
    int left;
    int top;
  };

  template <class T>
  Plane<const T> plane(int index) const;
  template <class T>
  void choose(int turn);

  const Frame& frame_;
  int parity_;
  std::array<int, 2> pitch_;
  int skip_;                                     // Samples of colour to one of a patch.
  std::array<Place, kMaxPatches + 1> places_{};  // The most change first.
  int count_ = 0;
};

}  // namespace scanline::colour
