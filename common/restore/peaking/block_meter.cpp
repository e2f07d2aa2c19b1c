#include "common/restore/peaking/block_meter.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace scanline {
namespace {

constexpr int kRun = 4 * kBlockSize;
constexpr int kPatches = 64;      // Each is one run wide and one block high.
constexpr int kLargestStep = 16;  // In codes. Beyond it, a step is the picture's own.
constexpr float kChance = 1.3F;   // One place may exceed the usual by this ratio with no blocks.
constexpr int kBefore = 2;        // The samples that a step and its neighbours need.
constexpr int kAfter = 1;

constexpr int kPatchWidth = kBefore + kRun + kAfter;
constexpr int kPatchHeight = kBefore + kBlockSize + kAfter;

using Sums = std::array<uint16_t, kRun>;

// Of samples a, b, c, d, `pitch` apart: how far the step from b to c exceeds both steps beside it.
// A soft edge has no such step.
void add_lone_steps(const uint8_t* a, std::ptrdiff_t pitch, Sums& sums) {
  const auto distance = [](uint8_t p, uint8_t q) -> uint8_t {
    return std::max(p, q) - std::min(p, q);
  };
  std::array<uint8_t, kRun> steps;
#pragma GCC unroll 1
  for (int x = 0; x < kRun; ++x) {
    const uint8_t b = a[x + pitch];
    const uint8_t c = a[x + 2 * pitch];
    const uint8_t step = distance(b, c);
    const uint8_t beside = std::max(distance(a[x], b), distance(c, a[x + 3 * pitch]));
    const uint8_t lone = step - std::min(step, beside);
    steps[x] = step <= kLargestStep ? lone : 0;
  }
  for (int x = 0; x < kRun; ++x) sums[x] += steps[x];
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
  Sums across{};
  std::array<Sums, kBlockSize> down{};
  for (int index = 0; index < kPatches; ++index) {
    // A golden-ratio lattice.
    const int left = kBlockSize * (1 + index * columns / kPatches);
    const int top =
        kBlockSize * (1 + static_cast<int>(std::fmod(index * std::numbers::phi, 1.0) * rows));
    std::array<uint8_t, kPatchWidth * kPatchHeight> patch;
    with_sample_type(picture.format, [&]<class T>(T) {
      const Plane<const T> in = picture.plane<const T>(plane);
      const int shift = sizeof(T) == 1 ? 0 : picture.format.depth - 8;
      for (int y = 0; y < kPatchHeight; ++y) {
        const T* row = in.row((top - kBefore + y) * pitch) + left - kBefore;
        std::transform(row, row + kPatchWidth, &patch[y * kPatchWidth],
                       [&](T code) { return static_cast<uint8_t>(code >> shift); });
      }
    });
    for (int y = 0; y < kBlockSize; ++y) {
      add_lone_steps(&patch[(y + kBefore) * kPatchWidth], 1, across);
      add_lone_steps(&patch[y * kPatchWidth + kBefore], kPatchWidth, down[y]);
    }
  }
  std::array<std::array<int, kBlockSize>, 2> sums{};
  for (int x = 0; x < kRun; ++x) {
    sums[0][x % kBlockSize] += across[x];
    for (int y = 0; y < kBlockSize; ++y) sums[1][y] += down[y][x];
  }
  return {excess(sums[0]), excess(sums[1])};
}

}  // namespace scanline
