// output=film: which rate the film has, and which field stands for each of its pictures.
#pragma once

#include "common/scan/detector.h"
#include "common/scan/film_pacer.h"
#include "gst/shared/plan.h"
#include "gst/shared/stream.h"

namespace scanline::gst::linedouble {

class FilmOutput {
 public:
  void configure(const Stream& in);
  // Whether five frames hold four pictures. Until the pictures say, they do at 30 frames a second.
  bool pulldown() const { return pulldown_; }

  // Hears of the next frame, and says whether pulldown() has changed.
  bool follow(const FrameWindow& window, const Verdict& verdict);

  // Keeps those of a frame's fields that show a picture, at their even times. `pulldown` is the
  // rate that was negotiated.
  void choose(const FrameWindow& window, const Verdict& verdict, bool pulldown, bool reverse,
              std::vector<Moment>& moments);

  void restart() { pacer_.restart(); }

 private:
  bool in_pulldown(ScanType type, bool soft) const;

  FilmPacer pacer_;
  double frame_time_ = -1;  // By the caps, in nanoseconds; 0 at a variable rate.
  bool pulldown_ = false;
  int patience_ = 0;  // How many more frames must show the other cadence.
};

}  // namespace scanline::gst::linedouble
