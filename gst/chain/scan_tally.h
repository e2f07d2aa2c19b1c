// How many of the surveyed frames were of each kind of scan.
#pragma once

#include <optional>

#include "common/picture/frame.h"

namespace scanline::chain {

// What the pictures are, taken together.
enum class Kind { kUnknown, kProgressive, kVideo, kPulldown, kShifted, kMixture };

// Frames of which the detector was sure.
struct ScanTally {
  int progressive = 0;
  int top_first = 0;
  int bottom_first = 0;
  int pulldown = 0;
  int shifted = 0;
  int narrowly_shifted = 0;  // Those of them that could as well be slow video.
  int overlaid = 0;          // Those of film that have video over them.
  int soft = 0;              // Those of pulldown that have it in their flags.
  int order_balance = 0;     // Top first less bottom first, over all that have an order.

  int video() const { return top_first + bottom_first; }
  int sure() const { return progressive + video() + pulldown + shifted; }
  Kind kind() const;
  // Field rate loses nothing, so a few places settle that. Any other plan would spoil video that
  // was missed, and is made only after many.
  bool plainly_video() const { return video() >= kEnoughSure && kind() == Kind::kVideo; }

  static constexpr int kEnoughSure = 20;  // Four cycles of 3:2.
};

}  // namespace scanline::chain
