#pragma once

#include <array>
#include <cstddef>

namespace scanline {

template <size_t kSize>
using SquareMatrix = std::array<std::array<double, kSize>, kSize>;

// x of `a` x = `b`, over the first `size` unknowns. `a` is positive definite, so needs no pivots.
template <size_t kSize>
std::array<double, kSize> solve(SquareMatrix<kSize> a, std::array<double, kSize> b,
                                int size = kSize) {
  for (int i = 0; i < size; ++i) {
    for (int row = i + 1; row < size; ++row) {
      const double share = a[row][i] / a[i][i];
      for (int column = i; column < size; ++column) a[row][column] -= share * a[i][column];
      b[row] -= share * b[i];
    }
  }
  for (int i = size - 1; i >= 0; --i) {
    for (int column = i + 1; column < size; ++column) b[i] -= a[i][column] * b[column];
    b[i] /= a[i][i];
  }
  return b;
}

}  // namespace scanline
