// Chooses a frame's neighbours where pictures are held for two to four frames, as a cartoon's are.
// A copy has the same noise, so it would hide the noise and remove none of it.
#pragma once

#include "common/restore/cleaning/cleaner.h"
#include "common/scan/change.h"

namespace scanline::cleaning {

class DistinctFrames {
 public:
  // For each frame in turn. Replaces `frames`, which are the window's, by one for each picture, and
  // says whether it did. They hold until the next call.
  bool choose(const FrameWindow& window, Cleaner::Frames& frames, const Workers& workers);

 private:
  // A picture that has left the window.
  struct Kept {
    PictureBuffer samples;
    Frame frame;
  };

  void keep(const Frame& frame, const Workers& workers);

  FieldHistory history_;
  ChangeMeter changes_;
  std::array<Kept, kMaxRadius> kept_;  // The latest first.
  int kept_count_ = 0;
  uint64_t last_ = 0;
  int shown_ = 0;        // How many frames the current picture has had before this one.
  int last_length_ = 0;  // And the picture before it in all; 0 if that is not known.
  int since_copy_ = 0;   // Pictures since the last that was held.
};

}  // namespace scanline::cleaning
