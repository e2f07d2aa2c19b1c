// How many of the surveyed frames were of each kind of scan.
#pragma once

#include <optional>

#include "common/picture/frame.h"
#include "common/scan/scan_type.h"

namespace scanline::chain {

// Frames of which the detector was sure.
struct ScanTally {
  int progressive = 0;
  int top_first = 0;
  int bottom_first = 0;
  int pulldown = 0;
  int shifted = 0;
  int narrowly_shifted = 0;  // Those of them that could as well be slow video.
  int overlaid = 0;          // Those of film that have video over them.
  int combed = 0;            // Besides those: frames in doubt that have teeth.
  int soft = 0;              // Those of pulldown that have it in their flags.
  int order_balance = 0;     // Top first less bottom first, over all that have an order.
  // Frames that repeat the one before. They were left out before the others were counted.
  int repeats = 0;

  int video() const { return top_first + bottom_first; }
  int sure() const { return progressive + video() + pulldown + shifted; }
  ScanType type() const;  // What the pictures are, taken together.
  // Field rate loses nothing, so a few places settle that. Any other plan would spoil video that
  // was missed, and is made only after many.
  // So would dropping repeats, which waits for a few times as much.
  bool plainly_video() const {
    const int enough = 10 * repeats > video() ? 4 * kEnoughSure : kEnoughSure;
    return video() >= enough && type() == ScanType::kInterlaced;
  }

  static constexpr int kEnoughSure = 20;  // Four cycles of 3:2.
};

}  // namespace scanline::chain
