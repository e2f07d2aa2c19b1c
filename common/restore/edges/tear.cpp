#include "common/restore/edges/tear.h"

#include <algorithm>
#include <cstdlib>

namespace scanline {
namespace {

constexpr int kMinThrow = 4;         // Samples. Less is jitter.
constexpr int kWidthsPerThrow = 14;  // Up to 4 microseconds.

struct Match {
  int shift;
  int mismatch;
};

// Every other shift is enough, as a tape has no finer detail.
Match best_match(const uint8_t* line, const uint8_t* above, int width, int low, int high) {
  const int reach = width / kWidthsPerThrow;
  Match best = {0, 256 * width};
  for (int shift = std::max(low, -reach); shift <= std::min(high, reach); shift += 2) {
    int mismatch = 0;
    for (int x = reach; x < width - reach; ++x) mismatch += std::abs(line[x + shift] - above[x]);
    if (mismatch < best.mismatch) best = {shift, mismatch};
  }
  return best;
}

}  // namespace

bool is_torn(const uint8_t* line, const uint8_t* above, const uint8_t* higher, int width) {
  const Match near = best_match(line, above, width, -2, 2);
  const Match usual = best_match(above, higher, width, -2, 2);
  if (4 * near.mismatch < 5 * usual.mismatch + width) return false;
  const Match far = best_match(line, above, width, -width, width);
  if (std::abs(far.shift) < kMinThrow || 5 * far.mismatch > 4 * near.mismatch) return false;
  return 2 * std::abs(best_match(above, higher, width, -width, width).shift) < std::abs(far.shift);
}

}  // namespace scanline
