// The subcarrier of one field, row by row, as its bursts show it. Colour is U sin θ + s V cos θ.
#pragma once

#include <complex>
#include <vector>

#include "common/composite/format.h"

namespace scanline {

class Carrier {
 public:
  // `field` has one field's rows, of the plane that carries the colour.
  void lock(Plane<const uint16_t> field, const CompositeFormat& format);

  bool present() const { return present_; }
  // Whether it advances from row to row as the system says, which every comb relies on.
  bool regular() const { return regular_; }

  // What the bursts have of it, as a standard deviation in 16-bit codes.
  float noise() const { return noise_; }

  // e^(iθ) at the row's sample 0; θ gains 90° a sample.
  std::complex<float> phase(int row) const { return phases_[clamp_row(row)]; }
  // s: PAL's V switch, and 1 in NTSC.
  float v_sign(int row) const { return pal_ && (clamp_row(row) + v_parity_) % 2 != 0 ? -1 : 1; }

  // Whether row r + `rows` of `other` has the subcarrier due `lines` lines after our row r.
  bool leads_to(const Carrier& other, int rows, int lines) const;

 private:
  int clamp_row(int row) const { return std::clamp(row, 0, static_cast<int>(phases_.size()) - 1); }
  void remove_swing();
  void smooth_and_fill(float amplitude);

  std::vector<std::complex<float>> bursts_;
  std::vector<std::complex<float>> phases_;
  double line_advance_ = 0;  // In radians.
  float noise_ = 0;
  bool pal_ = false;
  int v_parity_ = 0;
  bool present_ = false;
  bool regular_ = false;
};

// out[x] = Im(phasor e^(i 90° x)), from x = `first`.
void fill_carrier(float* out, std::complex<float> phasor, int first, int count);
// The same for any four values that repeat.
void fill_cycle(float* out, const std::array<float, 4>& cycle, int first, int count);

}  // namespace scanline
