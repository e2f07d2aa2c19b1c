// The peaking kernel: the taps, coring and halo limit row by row.
//
//   out = w + gain_across core(across) + gain_down core(down)
//
// where core(d) = d - clamp(d, -coring, coring), and w is the sample less the `band` sum.
#pragma once

#include <cstdint>
#include <optional>

#include "common/picture/plane.h"
#include "common/restore/peaking/block_meter.h"
#include "common/restore/peaking/tap_pairs.h"

namespace scanline {

struct PeakKernel {
  static constexpr float kMaxGain = 8;

  TapPairs band;
  TapPairs across;
  TapPairs down;  // In lines.
  float gain_across = 0;
  float gain_down = 0;
  float coring = 0;           // In codes.
  BlockSteps block_coring{};  // More coring for each direction, by a sample's place in the grid.
  // The share of a step that limit_halo() allows, or 0 for no limit, and its near distances.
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
