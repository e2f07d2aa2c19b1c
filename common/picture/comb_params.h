// What combsep's receivers share, whether the signal is striped or composite.
#pragma once

namespace scanline {

enum class CombMode { k3d, k2d, kComb, kNotch, kMono };

struct CombParams {
  CombMode mode = CombMode::k3d;
  double chroma_gain = 1;   // Multiplies the saturation.
  double chroma_phase = 0;  // Turns the hue by this many degrees, from U towards V.
};

}  // namespace scanline
