// The peaking kernel: the taps, coring and halo limit in one pass over a plane.
//
//   out = w + gain_across core(across) + gain_down core(down)
//
// where core(d) = d - clamp(d, -coring, coring), and w is the sample less the `band` sum.
#pragma once

#include <cstdint>
#include <optional>

#include "common/peaking/tap_pairs.h"
#include "common/picture/plane.h"

namespace scanline {

struct PeakKernel {
  static constexpr float kMostGain = 8;

  TapPairs band;
  TapPairs across;
  TapPairs down;  // In lines.
  float gain_across = 0;
  float gain_down = 0;
  float coring = 0;  // In codes.
  // The output stays within the range of x and its neighbours at these distances, widened at each
  // end by this share of it; 0 is no limit. Thin lines and texture make no halo, so the range also
  // widens by as much as x lies beyond both samples at twice the distance, in either direction.
  float halo = 0;
  int halo_across = 0;
  int halo_down = 0;
  std::optional<float> pedestal;  // Stands in for w, which leaves the peaking signal alone.

  bool is_copy() const {
    return gain_across == 0 && gain_down == 0 && band.pairs().empty() && !pedestal;
  }
};

struct PeakBand {
  int begin;
  int end;
  bool interlaced;  // Lines are then those of one field.
  int depth;
};

// Within one code of the formula. The planes must not overlap; `scratch` grows to fit.
void peak_rows(const PeakKernel& kernel, Plane<const uint8_t> in, Plane<uint8_t> out,
               const PeakBand& band, PlaneBuffer<uint16_t>& scratch);
void peak_rows(const PeakKernel& kernel, Plane<const uint16_t> in, Plane<uint16_t> out,
               const PeakBand& band, PlaneBuffer<uint16_t>& scratch);

}  // namespace scanline
