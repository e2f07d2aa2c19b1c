// A picture with its place in time, and the neighbours that a processor may look at.
#pragma once

#include <array>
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

// All have one format. A neighbour is null at either end of the stream and across a break.
struct FrameWindow {
  static constexpr int kReach = 4;

  const Frame* previous = nullptr;
  const Frame* current = nullptr;
  const Frame* next = nullptr;
  std::array<const Frame*, kReach - 1> earlier{};  // From two frames away outwards.
  std::array<const Frame*, kReach - 1> later{};

  // The frame `offset` frames later, or null.
  const Frame* at(int offset) const {
    if (offset < -kReach || offset > kReach) return nullptr;
    if (offset < 0) return offset == -1 ? previous : earlier[-offset - 2];
    return offset == 0 ? current : offset == 1 ? next : later[offset - 2];
  }

  // frame_at(offset) gives each frame, or null.
  template <class FrameAt>
  static FrameWindow gather(const FrameAt& frame_at) {
    FrameWindow window{frame_at(-1), frame_at(0), frame_at(1)};
    for (int distance = 2; distance <= kReach; ++distance) {
      window.earlier[distance - 2] = frame_at(-distance);
      window.later[distance - 2] = frame_at(distance);
    }
    return window;
  }
};

}  // namespace scanline
