#include "common/signal/stripes/beam_spot.h"

#include <cmath>

#include "common/engines/taps/design.h"
#include "common/engines/taps/rows.h"

namespace scanline {
namespace {

int radius_for(double sigma) { return static_cast<int>(4 * sigma) + 6; }
double from_centre(int index, int size) { return std::abs(2.0 * index + 1 - size) / size; }

}  // namespace

// Variances add, so the blur is one that depends on the row and then one that does on the column.
BeamSpot::BeamSpot(double spot, double edge, double frequency, int width, int height)
    : column_gains_(width, 1), row_gains_(height, 1) {
  if (spot == 0 && edge == 0) return;
  const int row_radius = radius_for(std::hypot(spot, edge));
  column_radius_ = edge > 0 ? radius_for(edge) : 0;
  margin_ = row_radius + column_radius_;
  for (int y = 0; y < height; ++y) {
    const double sigma = std::hypot(spot, edge * from_centre(y, height));
    row_gains_[y] = static_cast<float>(gaussian_gain(sigma, frequency));
    if (y == 0 || edge > 0) row_taps_.push_back(design_gaussian(sigma, row_radius));
  }
  if (edge == 0) return;
  column_taps_.resize(width, column_radius_ + 1);
  for (int x = 0; x < width; ++x) {
    const double sigma = edge * from_centre(x, width);
    column_gains_[x] = static_cast<float>(gaussian_gain(sigma, frequency));
    const std::vector<float> half = design_gaussian(sigma, column_radius_);
    for (int k = 0; k <= column_radius_; ++k) column_taps_.row(k)[x] = half[k];
  }
}

void BeamSpot::blur(Plane<float> rows, int y) const {
  float* row = rows.row(0);
  float* blurred = rows.row(1);
  float* term = rows.row(2);
  const int width = rows.width;
  filter_row(blurred - column_radius_, row - column_radius_, row_taps_[y % row_taps_.size()],
             width + 2 * column_radius_);
  if (column_radius_ == 0) {
    std::copy_n(blurred, width, row);
    return;
  }
  multiply_rows(row, blurred, column_taps_.row(0), width);
  for (int k = 1; k <= column_radius_; ++k) {
    mix_rows(term, {{blurred - k, 1}, {blurred + k, 1}}, width);
    multiply_rows(term, term, column_taps_.row(k), width);
    mix_rows(row, {{row, 1}, {term, 1}}, width);
  }
}

}  // namespace scanline
