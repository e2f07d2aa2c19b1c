// Chooses a decoder's output format. A converter downstream takes anything, so the decoder would
// settle on its own first choice, which has 8 bits, however deep the format beyond the converter.
#pragma once

#include "gst/shared/stream.h"

namespace scanline::gst {

class FormatChoice {
 public:
  explicit FormatChoice(GstElement* decoder) : decoder_(decoder) {}

  // If a converter leads to more than 8 bits, cuts `choices` down to the best format wanted there,
  // or failing that to Y444_16LE.
  CapsPtr narrow(CapsPtr choices) const;

  // Call once the caps are out. decodebin links its pad only when something blocks on it, and that
  // would otherwise be the first frame, already made in the wrong format.
  void await_links(const Stream& out);

 private:
  GstElement* decoder_;
  CapsPtr awaited_;
};

}  // namespace scanline::gst
