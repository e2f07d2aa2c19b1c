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
  bool has(int offset) const { return frames_[offset + kReach] != nullptr; }

  void hide(int offset) { frames_[offset + kReach] = nullptr; }

  // The frame that holds that field. One that is absent is stood in for by its mirror image in
  // time, or else by the centre's own frame.
  const Frame& frame(int offset) const {
    return *frames_[kReach + (has(offset) ? offset : has(-offset) ? -offset : 0)];
  }
  const Picture& picture(int offset) const { return frame(offset).picture; }

  // Row `y` of the frame, from the field at `offset`, which must have y's parity. If the stream
  // has no field of that parity within reach, this is the centre's row next to it.
  template <class T>
  const T* row(int offset, int plane, int y) const {
    return picture(offset).plane<const T>(plane).row_in_field(stand_in(offset, y));
  }

  int missing_rows(int plane) const {
    return (picture(0).format.plane_height(plane) + parity_) / 2;
  }
  // The frame row of the centre's missing line number `r`.
  int missing_row(int r) const { return 2 * r + 1 - parity_; }
  // That line in the field at `offset` if it has it, and otherwise the line above.
  template <class T>
  const T* row_near_missing(int offset, int plane, int r) const {
    return picture(offset).plane<const T>(plane).row_in_field(first_near_missing(offset) + 2 * r);
  }
  // Its frame row for the first missing line: -1, 0 or 1.
  int first_near_missing(int offset) const {
    return stand_in(offset, missing_row(0) - (offset % 2 == 0 ? 1 : 0));
  }

 private:
  int stand_in(int offset, int y) const {
    return offset % 2 != 0 && !has(offset) && !has(-offset) ? y ^ 1 : y;
  }

  std::array<const Frame*, 2 * kReach + 1> frames_{};
  int parity_;
};

}  // namespace scanline
