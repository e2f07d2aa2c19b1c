#include "common/peaking/block_meter.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace scanline {
namespace {

constexpr int kRun = 4 * kBlockSize;
constexpr int kPatches = 96;      // Each is one run wide and one block high.
constexpr int kLargestStep = 16;  // In codes. Beyond it, a step is the picture's own.
constexpr float kChance = 1.3F;   // One place may exceed the usual by this ratio with no blocks.
constexpr int kBefore = 2;        // The samples that a step and its neighbours need.
constexpr int kAfter = 1;

using Patch =
    std::array<std::array<uint8_t, kBefore + kRun + kAfter>, kBefore + kBlockSize + kAfter>;

uint8_t distance(uint8_t a, uint8_t b) { return std::max(a, b) - std::min(a, b); }

// How far the step from b to c exceeds both steps beside it. A soft edge has no such step.
uint8_t lone_step(uint8_t a, uint8_t b, uint8_t c, uint8_t d) {
  const uint8_t step = distance(b, c);
  const uint8_t lone = step - std::min(step, std::max(distance(a, b), distance(c, d)));
  return step <= kLargestStep ? lone : 0;
}

std::array<float, kBlockSize> excess(const std::array<int, kBlockSize>& sums) {
  std::array<int, kBlockSize> sorted = sums;
  std::ranges::sort(sorted);
  std::array<float, kBlockSize> steps;
  for (int i = 0; i < kBlockSize; ++i) {
    const float beyond =
        static_cast<float>(sums[i]) - kChance * static_cast<float>(sorted[kBlockSize / 2]);
    steps[i] = std::max(beyond, 0.0F) / (kPatches * kRun);
  }
  return steps;
}

}  // namespace

BlockSteps measure_blocks(const Picture& picture, int plane, bool interlaced) {
  const int pitch = interlaced ? 2 : 1;
  // The places where a patch can start, in blocks, after the first.
  const int columns = (picture.format.plane_width(plane) - kRun - kAfter) / kBlockSize;
  const int rows = (picture.format.plane_height(plane) / pitch - kBlockSize - kAfter) / kBlockSize;
  if (columns < 1 || rows < 1) return {};
  std::array<uint16_t, kRun> across{};
  std::array<std::array<int, kBlockSize>, 2> sums{};
  for (int index = 0; index < kPatches; ++index) {
    // A golden-ratio lattice.
    const int left = kBlockSize * (1 + index * columns / kPatches);
    const int top =
        kBlockSize * (1 + static_cast<int>(std::fmod(index * std::numbers::phi, 1.0) * rows));
    Patch patch;
    with_sample_type(picture.format, [&]<class T>(T) {
      const Plane<const T> in = picture.plane<const T>(plane);
      const int shift = sizeof(T) == 1 ? 0 : picture.format.depth - 8;
      for (size_t y = 0; y < patch.size(); ++y) {
        const T* row = in.row((top - kBefore + static_cast<int>(y)) * pitch) + left - kBefore;
        for (size_t x = 0; x < patch[y].size(); ++x)
          patch[y][x] = static_cast<uint8_t>(row[x] >> shift);
      }
    });
    for (int y = 0; y < kBlockSize; ++y) {
      const auto& row = patch[y + kBefore];
      int down = 0;
      for (int x = 0; x < kRun; ++x)
        across[x] += lone_step(row[x], row[x + 1], row[x + 2], row[x + 3]);
      for (int x = kBefore; x < kBefore + kRun; ++x) {
        down += lone_step(patch[y][x], patch[y + 1][x], patch[y + 2][x], patch[y + 3][x]);
      }
      sums[1][y] += down;
    }
  }
  for (int x = 0; x < kRun; ++x) sums[0][x % kBlockSize] += across[x];
  return {excess(sums[0]), excess(sums[1])};
}

}  // namespace scanline
