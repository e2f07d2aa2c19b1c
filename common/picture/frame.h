// A picture with its place in time, and the neighbours that a processor may look at.
#pragma once

#include <cstdint>

#include "common/picture/picture.h"

namespace scanline {

enum class Scan { kProgressive, kTopFirst, kBottomFirst };

struct Frame {
  Picture picture;
  Scan scan = Scan::kProgressive;
  int fields = 2;      // How many are shown: with 1 the second is absent, with 3 the first repeats.
  int64_t number = 0;  // Stream time in frames, so the same again after a seek.
  uint64_t serial = 0;  // From 1, and never used again: what a processor may key a cache on.

  bool interlaced() const { return scan != Scan::kProgressive; }
  // Which rows the field shown at `index` has: 0 for the even ones.
  int parity(int index) const { return (index + (scan == Scan::kBottomFirst ? 1 : 0)) & 1; }
};

// All three have one format. A neighbour is null at either end of the stream and across a break.
struct FrameWindow {
  const Frame* previous = nullptr;
  const Frame* current = nullptr;
  const Frame* next = nullptr;
};

}  // namespace scanline
