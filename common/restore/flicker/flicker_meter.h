// Finds how far each view's light lies from the steady course of those round it.
#pragma once

#include <span>

#include "common/restore/flicker/light_change.h"

namespace scanline::flicker {

inline constexpr int kFramesAround = FrameWindow::kReach;

struct Flicker {
  Light excess{};   // What the view has too much of.
  double size = 0;  // The standard deviation of the gain round it. 0 if the light is steady.
};

class FlickerMeter {
 public:
  // For each view of the frame. They last until the next call.
  std::span<const Flicker> measure(const FrameWindow& window, Split split, const Workers& workers);
  const Views& views() const { return views_; }

 private:
  struct Point {
    int time;
    Light light;  // Against the view in question.
    double doubt;
    double weight = 1;
  };

  const LightChange& change(int from);
  void trace(int index);
  double unsteadiness();
  Light course(Light& slope) const;
  Flicker measure_view(int index);

  Views views_;
  LightMeter meter_;
  Recent<LightChange> changes_;
  std::vector<Point> points_;
  std::vector<double> values_;
  std::array<Flicker, 2> found_;
};

}  // namespace scanline::flicker
