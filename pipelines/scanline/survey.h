// Looks at several places in the input, to find what it really holds.
#pragma once

#include "pipelines/scanline/shape.h"
#include "pipelines/scanline/source.h"

namespace scanline::command {

// What the pictures are, taken together.
enum class Kind { kUnknown, kProgressive, kVideo, kPulldown, kShifted, kMixture };

// Frames of which the detector was sure.
struct Tally {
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
};

struct SoundFindings {
  ParametersPtr decoded;  // With the most channels and the highest rate; null if none was decoded.
  bool changes = false;
};

struct Findings {
  FramePtr example;  // A picture of the shape that most have.
  bool shape_changes = false;
  AVRational rate = {25, 1};  // Of frames of two fields.
  std::optional<FieldOrder> flagged;
  bool taken_on_trust = false;  // The pictures were not judged.
  int places = 0;
  int frames = 0;
  Tally tally;
  std::map<int, SoundFindings> sounds;  // By track.

  // As the pictures show, or else as flagged.
  FieldOrder order() const;
};

Findings survey(Source& source, const Options& options);

}  // namespace scanline::command
