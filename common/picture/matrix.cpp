#include "common/picture/matrix.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace scanline {
namespace {

constexpr double kWorstCondition = 1e5;

double largest_entry(const Matrix3& matrix) {
  double largest = 0;
  for (const Triple& row : matrix.rows) {
    for (const double entry : row) largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

}  // namespace

Triple Matrix3::operator*(const Triple& column) const {
  Triple product;
  for (int i = 0; i < 3; ++i) {
    product[i] = std::inner_product(column.begin(), column.end(), rows[i].begin(), 0.0);
  }
  return product;
}

Matrix3 Matrix3::operator*(const Matrix3& first) const {
  Matrix3 product;
  for (int j = 0; j < 3; ++j) {
    const Triple column = *this * Triple{first.rows[0][j], first.rows[1][j], first.rows[2][j]};
    for (int i = 0; i < 3; ++i) product.rows[i][j] = column[i];
  }
  return product;
}

Matrix3 Matrix3::operator*(double gain) const {
  return *this * of({gain, 0, 0}, {0, gain, 0}, {0, 0, gain});
}

std::optional<Matrix3> Matrix3::inverse() const {
  const auto at = [&](int i, int j) { return rows[i % 3][j % 3]; };
  Matrix3 adjugate;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      adjugate.rows[j][i] =
          at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1);
    }
  }
  const double determinant = (*this * adjugate).rows[0][0];
  const double size = largest_entry(*this) * largest_entry(adjugate);
  if (!(size < kWorstCondition * std::abs(determinant))) return std::nullopt;
  return adjugate * (1 / determinant);
}

}  // namespace scanline
