// Two things that an earlier conversion may have done to fields, and that cannot be undone.
#pragma once

#include <deque>

#include "common/picture/frame.h"

namespace scanline {

// Woven frames that were scaled as if they were whole. Whatever moves then has stripes, as many to
// the picture's height as a field had lines.
class ScaledCombMeter {
 public:
  void see(const Picture& picture, const Picture& next);
  // The height that the frames had, or 0.
  int former_height() const;

 private:
  static constexpr std::array kHeights = {480, 486, 576, 1080};
  std::array<int, kHeights.size()> striped_{};
  int moving_ = 0;
};

// Pictures that a standards converter made by mixing two. Those that are half and half have lost
// half their detail, and lie close to the mean of their neighbours; a few later, one is unmixed.
// Blur from a sudden movement loses detail too, but is far from that mean.
class BlendMeter {
 public:
  // Successive frames. Their fields are taken in both orders, and together.
  void see(const Picture& picture);
  void end_run();
  bool found() const;

 private:
  struct Measures {
    float detail;
    float from_mean;  // Of its neighbours, over the motion between them.
    float motion;
  };
  struct Series {
    void add(std::vector<float> slopes);

    std::deque<std::vector<float>> recent;  // Brightness's slope at a grid of places.
    std::vector<Measures> run;
    int moving = 0;
    int blended = 0;
  };
  std::array<Series, 3> series_;
};

}  // namespace scanline
