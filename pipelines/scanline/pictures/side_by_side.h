// Each restored picture, with the one that it was made from to its left.
#pragma once

#include <deque>
#include <mutex>

#include "pipelines/scanline/pictures/converter.h"

namespace scanline::command {

// Makes pictures as they would be shown: upright, with square pixels, in the canvas's format.
class Panel {
 public:
  Panel(AVRational aspect, int height, DisplayData display);

  FramePtr show(FramePtr picture);  // With bars, if it has another aspect.
  int width() const { return width_; }
  int height() const { return height_; }

 private:
  Shape shape_;  // Before it is turned.
  DisplayData display_;
  int width_;
  int height_;
  Converter converter_;
};

class SideBySide {
 public:
  SideBySide(const Shape& before, const Shape& after, const DisplayData& display);

  Shape shape(Shape stored) const;  // `stored`, at the size of the pair.
  // Each may have its own thread.
  void remember(const AVFrame& before);
  FramePtr beside(FramePtr after);

 private:
  Panel before_;
  Panel after_;
  std::mutex mutex_;
  std::deque<FramePtr> waiting_;
};

}  // namespace scanline::command
