// Looks at several places in the input, to find what it really holds.
#pragma once

#include "gst/chain/plan.h"
#include "pipelines/scanline/input/source.h"
#include "pipelines/scanline/media/shape.h"
#include "pipelines/scanline/sound/audition.h"

namespace scanline::command {

struct Findings : chain::Findings {
  FramePtr example;          // A picture of the shape that most have.
  AVRational stored_rate{};  // Which the shape may have rounded to a standard one.
  bool shape_changes = false;
  bool taken_on_trust = false;  // The pictures were not judged.
  int places = 0;
  int frames = 0;
  std::map<int, SoundFindings> sounds;  // By track.
};

// Throws DataError.
Findings survey(Source& source, const chain::Wishes& wishes);
// Throws UsageError, or DataError for a wish that does not fit these pictures.
chain::Plan plan_for(const Findings& findings, const chain::Wishes& wishes);

}  // namespace scanline::command
