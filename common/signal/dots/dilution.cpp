#include "common/signal/dots/dilution.h"

#include <algorithm>
#include <cmath>

#include "common/base/errors.h"
#include "common/base/numbers.h"

namespace scanline {
namespace {

Matrix3 parse_matrix(const std::string& text) {
  const std::vector<double> n = parse_numbers("matrix", text);
  if (n.size() != 9) {
    throw SettingError("matrix", "scheme=matrix needs 9 numbers, by rows, and there are " +
                                     std::to_string(n.size()));
  }
  const double largest = std::max(std::ranges::max(n), -std::ranges::min(n));
  if (largest > 1000 || (largest > 0 && largest < 0.001)) {
    throw SettingError("matrix", "its largest entry must be between 0.001 and 1000 in size");
  }
  return Matrix3::of({n[0], n[1], n[2]}, {n[3], n[4], n[5]}, {n[6], n[7], n[8]});
}

Matrix3 matrix_of(const DotParams& params) {
  const double k = params.k;
  switch (params.scheme) {
    case DilutionScheme::kUniform:
      return Matrix3::of({1 + k, k, k}, {k, 1 + k, k}, {k, k, 1 + k}) * (1 / (1 + 3 * k));
    case DilutionScheme::kCascade:
      return Matrix3::of({params.k1, params.k1, 0}, {0, 1, 0}, {params.k2, params.k2, params.k2});
    case DilutionScheme::kMatrix:
      return parse_matrix(params.matrix);
    case DilutionScheme::kNone:
      break;
  }
  return {};
}

}  // namespace

Dilution::Dilution(const DotParams& params) : dilute(matrix_of(params)) {
  const std::optional<Matrix3> inverse = dilute.inverse();
  if (!inverse) {
    const char* weaker = params.k1 <= params.k2 ? "k1" : "k2";
    throw SettingError(params.scheme == DilutionScheme::kCascade ? weaker : "matrix",
                       "the dilution is singular, so no receiver could undo it");
  }
  intensify = *inverse;
}

}  // namespace scanline
