// What an element tells the shared base about the stream that it will make.
#pragma once

#include <optional>

#include "common/picture/frame.h"
#include "gst/shared/handles.h"

namespace scanline::gst {

enum class Pacing {
  kPerFrame,   // One output for each input frame.
  kPerField,   // One for each field shown.
  kFixedRate,  // At the output caps' own rate, repeating or dropping input frames.
};

struct Plan {
  CapsPtr caps;  // What the output may be, best first. Null is the same as the input.
  Pacing pacing = Pacing::kPerFrame;
  // How many neighbours the window needs, up to its reach. Each later one is a frame of latency.
  int previous = 0;
  int next = 0;
  bool studies = false;  // Frames that do not pass go to study(), and their outputs to choose().
  bool passthrough = false;             // Buffers go on as they are.
  bool force_interlaced = false;        // Whatever the caps and flags say.
  std::optional<bool> force_top_first;  // Likewise.
};

// Which of a frame's outputs is wanted.
struct Moment {
  int field = 0;       // kPerField: counts the fields shown.
  int64_t number = 0;  // Stream time in output frames; with kPerField, in input frames.
  // kFixedRate: whether the output's second field falls after the end of the current frame.
  bool ends_in_next = false;
  GstClockTime pts = 0;
  GstClockTime duration = 0;
};

}  // namespace scanline::gst
