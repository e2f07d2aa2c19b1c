#include "common/restore/peaking/tap_pairs.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace scanline {

void TapPairs::add(int offset, float weight) {
  if (offset == 0 || weight == 0) return;
  size_t index = 0;
  while (index < count_ && pairs_[index].distance != std::abs(offset)) ++index;
  if (index == count_) pairs_.at(count_++) = {std::abs(offset)};
  pairs_[index].even += weight / 2;
  pairs_[index].odd += offset < 0 ? weight / 2 : -weight / 2;
}

int TapPairs::reach() const {
  int reach = 0;
  for (const TapPair& pair : pairs()) reach = std::max(reach, pair.distance);
  return reach;
}

double TapPairs::response(double frequency) const {
  double sum = 0;
  for (const TapPair& pair : pairs()) {
    sum += 2 * pair.even * (1 - std::cos(2 * std::numbers::pi * frequency * pair.distance));
  }
  return sum;
}

}  // namespace scanline
