// The five fields around the one being shown.
#pragma once

#include <array>

#include "common/picture/frame.h"

namespace scanline {

class FieldWindow {
 public:
  static constexpr int kReach = 2;

  // Centred on the field that the current frame shows at `index`.
  FieldWindow(const FrameWindow& frames, int index);

  int parity() const { return parity_; }

  // Whether the field `offset` fields later exists, with the parity that it should have.
  bool has(int offset) const { return pictures_[offset + kReach] != nullptr; }

  void hide(int offset) { pictures_[offset + kReach] = nullptr; }

  // The frame that holds that field. One that is absent is stood in for by its mirror image in
  // time, or else by the centre's own frame.
  const Picture& picture(int offset) const {
    return *pictures_[kReach + (has(offset) ? offset : has(-offset) ? -offset : 0)];
  }

  // Row `y` of the frame, from the field at `offset`, which must have y's parity. If the stream
  // has no field of that parity within reach, this is the centre's row next to it.
  template <class T>
  const T* row(int offset, int plane, int y) const {
    if (offset % 2 != 0 && !has(offset) && !has(-offset)) y ^= 1;
    return picture(offset).plane<const T>(plane).row_in_field(y);
  }

  // The frame row of the centre's missing line number `r`.
  int missing_row(int r) const { return 2 * r + 1 - parity_; }
  // That line in the field at `offset` if it has it, and otherwise the line above.
  template <class T>
  const T* row_near_missing(int offset, int plane, int r) const {
    return row<T>(offset, plane, missing_row(r) - (offset % 2 == 0 ? 1 : 0));
  }

 private:
  std::array<const Picture*, 2 * kReach + 1> pictures_{};
  int parity_;
};

}  // namespace scanline
