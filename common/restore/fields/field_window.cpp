#include "common/restore/fields/field_window.h"

namespace scanline {

FieldWindow::FieldWindow(const FrameWindow& frames, int index)
    : parity_(frames.current->parity(index)) {
  frames_[kReach] = frames.current;
  for (const int direction : {-1, 1}) {
    const Frame* frame = frames.current;
    int shown = index;
    for (int distance = 1; distance <= kReach; ++distance) {
      shown += direction;
      if (shown < 0 || shown >= frame->fields) {
        const Frame* neighbour = direction < 0 ? frames.previous : frames.next;
        if (frame != frames.current || neighbour == nullptr) break;
        frame = neighbour;
        shown = direction < 0 ? frame->fields - 1 : 0;
      }
      // Two like fields in a row mean that one was lost, or that the order changed.
      if (frame->interlaced() && frame->parity(shown) != ((parity_ + distance) & 1)) break;
      frames_[kReach + direction * distance] = frame;
    }
  }
}

}  // namespace scanline
