// 3x3 matrices that act on a column of three colour components.
#pragma once

#include <array>
#include <optional>

namespace scanline {

using Triple = std::array<double, 3>;

struct Matrix3 {
  std::array<Triple, 3> rows = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  static Matrix3 of(const Triple& top, const Triple& middle, const Triple& bottom) {
    return {{top, middle, bottom}};
  }
  Triple operator*(const Triple& column) const;
  Matrix3 operator*(const Matrix3& first) const;
  Matrix3 operator*(double gain) const;
  // Nothing if the matrix is singular, or so nearly that 16-bit samples could not undo it.
  std::optional<Matrix3> inverse() const;
  bool operator==(const Matrix3&) const = default;
};

}  // namespace scanline
