// An RGB picture that others are laid on and labelled, through Pango.
#pragma once

#include "pipelines/scanline/media/shape.h"

namespace scanline::command {

class Canvas {
 public:
  static constexpr AVPixelFormat kFormat = AV_PIX_FMT_0RGB32;  // Of all that is laid on it.

  Canvas(int width, int height);  // Black.

  // Each pixel of the part becomes a square of `scale`.
  void paste(const AVFrame& picture, const Area& part, int left, int top, int scale = 1);
  void outline(const Area& area);
  // White on black, as high as the place, and cut short to its width. The text is never markup.
  void label(const std::string& text, const Area& place);
  FramePtr take() { return std::move(frame_); }

 private:
  uint32_t* row(int y) const;

  FramePtr frame_;
};

}  // namespace scanline::command
