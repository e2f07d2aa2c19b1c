// The adaptive receiver. Divided by the sum of the three gratings' transmissions, the signal is
//
//   n = G + a (R - G) + b (B - G)
//
// where a and b, red's and blue's shares of that sum, are known at every pixel. A second difference
// along a direction in which the scene is smooth removes G and leaves an equation in the two colour
// differences. They are fitted by least squares in small cells, over four directions, each trusted
// by how well it agrees with the last fit. G then follows from n at full resolution, where the comb
// has only the band below the carrier. It serves any layout, period and phase step.
#pragma once

#include "common/signal/stripes/gratings.h"
#include "common/signal/stripes/lines.h"

namespace scanline {

class StripeFit {
 public:
  struct Scratch {
    PlaneBuffer<float> pixels;     // n, a and b for each line of the band.
    PlaneBuffer<float> products;   // Each direction's, for each row of cells.
    PlaneBuffer<float> equations;  // The directions' weighted sum.
    PlaneBuffer<float> colours;    // R - G and B - G.
    PlaneBuffer<float> rows;
  };

  explicit StripeFit(const Gratings& gratings);  // Which must outlive this.

  // From the rows that decode() writes to R, G and B.
  static Matrix3 to_rgb() { return Matrix3::of({1, 1, 0}, {0, 1, 0}, {0, 1, 1}); }
  void decode(const StripeLines& lines, int begin, int end, Scratch& scratch,
              RgbWriter& writer) const;

 private:
  void normalise(const StripeLines& lines, int first, int count, Scratch& scratch) const;
  void measure(int cell_row, int count, Scratch& scratch) const;
  void weigh(int cell_row, Scratch& scratch) const;
  void solve(int cell_row, int cell_rows, Scratch& scratch) const;
  void spread(float* out, int colour, int line, int cell_rows, Scratch& scratch) const;

  const Gratings& gratings_;
  int reach_;  // Pixels along the line between the samples of a difference: a quarter period.
  int cells_;  // In a row. A cell is 2 reach_ wide and 2 lines high.
};

}  // namespace scanline
