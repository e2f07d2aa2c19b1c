// Measures what a deck did to luma, from the mean shape of the picture's strongest edges.
//
// With g a difference between samples, sum(g(x)^3 g(x + k)) / sum(g(x)^4) is the slope of a typical
// strong edge, k samples from its middle. Blur widens it, and a halo takes it below zero. A deck
// works along the lines, so the same down the picture shows how soft the scene itself is. A small
// network reads those shapes, for all the tiles and for the sharpest.
#pragma once

#include <array>
#include <optional>

#include "common/engines/dense/layer.h"
#include "common/picture/frame.h"

namespace scanline::peaking {

struct Loss {
  double across = 0;  // The standard deviation of a Gaussian blur, in samples.
  double halo = 0;    // How much a deck's own sharpening has lifted the middle frequencies.
  double down = 0;    // Blur beyond an interlaced camera's own, in rows.
};

class EdgeProfile {
 public:
  static constexpr int kMeasures = 22;  // Of a tile.
  static constexpr int kPools = 2;
  static constexpr int kFeatures = kPools * kMeasures;
  using Features = std::array<float, kFeatures>;

  // Reads one field of it, so that the answer is the same before and after deinterlacing.
  void add(const Picture& picture, int parity);
  void add(const EdgeProfile& more);
  void fade(float share);

  // Nothing if there are too few edges to judge by.
  std::optional<Features> features() const;
  std::optional<Loss> reading() const;

 private:
  Features sums_{};
  Features weights_{};
};

struct LossModel {
  dense::Layer<EdgeProfile::kFeatures, 32> first;
  dense::Layer<32, 16> second;
  dense::Layer<16, 3> out;
};
extern const LossModel kLossModel;

}  // namespace scanline::peaking
