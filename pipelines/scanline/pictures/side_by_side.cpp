#include "pipelines/scanline/pictures/side_by_side.h"

#include <algorithm>

#include "pipelines/scanline/pictures/canvas.h"
#include "pipelines/scanline/pictures/rotation.h"

namespace scanline::command {
namespace {

// A crop must not rescale the fields of the picture before.
int panel_height(const Shape& before, const Shape& after) {
  constexpr int kMinHeight = 480;
  const int height = std::max(before.height, after.height);
  return round_up(height * divide_up(kMinHeight, height), 2);
}

}  // namespace

Panel::Panel(AVRational aspect, int height, DisplayData display)
    : shape_(Shape::square_rgb(Canvas::kFormat, aspect, height)), display_(std::move(display)) {
  const FramePtr turned = upright(Canvas(shape_.width, shape_.height).take(), display_);
  width_ = turned->width;
  height_ = turned->height;
}

FramePtr Panel::show(FramePtr picture) {
  return upright(converter_.convert(std::move(picture), shape_), display_);
}

SideBySide::SideBySide(const Shape& before, const Shape& after, const DisplayData& display)
    : before_(before.aspect(), panel_height(before, after), display),
      after_(before.aspect(), panel_height(before, after), display) {}

Shape SideBySide::shape(Shape stored) const {
  stored.width = 2 * before_.width();
  stored.height = round_up(before_.height(), 2);
  stored.pixel_aspect = {1, 1};
  return stored;
}

void SideBySide::remember(const AVFrame& before) {
  const std::lock_guard lock(mutex_);
  waiting_.push_back(share(before));
}

FramePtr SideBySide::beside(FramePtr after) {
  const Time time = after->pts;
  std::unique_lock lock(mutex_);
  while (waiting_.size() > 1 && waiting_[1]->pts <= time + kRounding) waiting_.pop_front();
  FramePtr before = share(*waiting_.front());
  lock.unlock();
  const Area whole{before_.width(), before_.height()};
  Canvas canvas(2 * whole.width, whole.height);
  canvas.paste(*before_.show(std::move(before)), whole, 0, 0);
  canvas.paste(*after_.show(std::move(after)), whole, whole.width, 0);
  const int letters = whole.height / 16;
  canvas.label("Before", {whole.width, letters, 0, 0});
  canvas.label("After", {whole.width, letters, whole.width, 0});
  FramePtr pair = canvas.take();
  pair->pts = time;
  return pair;
}

}  // namespace scanline::command
