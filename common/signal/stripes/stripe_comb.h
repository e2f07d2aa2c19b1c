// The patent's receiver (Fig. 3, 7 and 8): a low-pass for the base band, and for each striped
// primary a comb of two or three lines, a demodulator and a low-pass.
#pragma once

#include <complex>

#include "common/signal/stripes/gratings.h"
#include "common/signal/stripes/lines.h"

namespace scanline {

class StripeComb {
 public:
  using Scratch = PlaneBuffer<float>;

  explicit StripeComb(const Gratings& gratings);  // Which must outlive this.

  // How many lines the comb spans: one for Kell's layout, which band-passes part.
  int span() const { return span_; }

  // From the rows that decode() writes to R, G and B.
  Matrix3 to_rgb() const;
  // Lines `begin` to `end`, of at least span().
  void decode(const StripeLines& lines, int begin, int end, Scratch& scratch,
              RgbWriter& writer) const;
  // The base band alone, as three equal rows.
  void base_band(const StripeLines& lines, int begin, int end, Scratch& scratch,
                 RgbWriter& writer) const;

 private:
  std::complex<double> weight(int primary, int line, int first) const;
  void load(const StripeLines& lines, int line, Scratch& scratch) const;
  void demodulate(float* out, int primary, int first, Scratch& scratch) const;

  const Gratings& gratings_;
  int span_;
  int margin_;
  std::vector<float> base_taps_;
  std::vector<float> colour_taps_;
  std::vector<CarrierTable> carriers_;  // Red's, then blue's if it has its own.
  CarrierExtender extender_;
};

}  // namespace scanline
