#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace scanline {

// The value that `share` of the others lie below, or 0 if there are none. Reorders them.
template <class Values>
auto quantile(Values&& values, double share) {
  if (values.empty()) return std::ranges::range_value_t<Values>{};
  const auto at = values.begin() + std::lround(share * (std::ssize(values) - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

template <class Values>
auto median(Values&& values) {
  return quantile(values, 0.5);
}

template <class T>
T middle_of_three(T a, T b, T c) {
  return std::max(std::min(a, b), std::min(std::max(a, b), c));
}

}  // namespace scanline
