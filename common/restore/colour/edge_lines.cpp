#include "common/restore/colour/edge_lines.h"

#include <cmath>

namespace scanline::colour {
namespace {

constexpr int kLines = 80;
constexpr int kSurround = 5;  // An edge counts for what it has over the samples this near.
constexpr int kEnd = kMaxShift + kSurround;
constexpr int kLanes = 8;

float dot(const float* a, const float* b, int count) {
  std::array<float, kLanes> sums{};
  for (int i = 0; i < count; i += kLanes) {
    for (int lane = 0; lane < kLanes; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  float sum = 0;
  for (const float lane : sums) sum += lane;
  return sum;
}

}  // namespace

void EdgeLines::add(const Patches& patches, int axis, int aside, int turn) {
  for (int index = 0; index < kLines; ++index) {
    patches.read_line(axis, (index + (turn * 3 % 8) / 8.0) / kLines, aside, line_);
    add_line(patches.pitch()[axis] == 1 ? 2 : 1);
  }
}

// Each line becomes its edges, in place and a sample to the left.
void EdgeLines::add_line(int step) {
  const int size = static_cast<int>(line_[0].size()) - 2;
  const int count = (size - 2 * kEnd) / kLanes * kLanes;
  if (count <= 0) return;
  float* luma = line_[0].data();
  float* cb = line_[1].data();
  float* cr = line_[2].data();
  for (const float* plane : {cb, cr}) {
    for (int i = kEnd; i < kEnd + count; i += 2) {
      const auto slope = [&](int at) {
        return plane[i + (at + 1) * step] - plane[i + (at - 1) * step];
      };
      const float cube = slope(0) * slope(0) * slope(0);
      middle_ += cube * slope(0);
      beside_ += cube * (slope(-2) + slope(2)) / 2;
    }
  }
  for (int i = 0; i < size; ++i) {
    luma[i] = std::sqrt(std::abs(luma[i + 2] - luma[i]) + 1);
    const float blue = cb[i + 2] - cb[i];
    const float red = cr[i + 2] - cr[i];
    cb[i] = std::sqrt(blue * blue + red * red);
  }
  float colour_mean = 0;
  float luma_mean = 0;
  for (int i = kEnd; i < kEnd + count; ++i) {
    float surround = 0;
    for (int k = -kSurround; k <= kSurround; ++k) surround += cb[i + k];
    cr[i] = std::max(cb[i] - surround / (2 * kSurround + 1), 0.0F);
  }
  for (int i = kEnd; i < kEnd + count; ++i) {
    colour_mean += cr[i];
    luma_mean += luma[i];
  }
  for (int i = 0; i < size; ++i) {
    cr[i] -= colour_mean / static_cast<float>(count);
    luma[i] -= luma_mean / static_cast<float>(count);
  }
  colour_power_ += dot(cr + kEnd, cr + kEnd, count);
  luma_power_ += dot(luma + kEnd, luma + kEnd, count);
  for (int shift = -kMaxShift; shift <= kMaxShift; ++shift)
    products_[shift + kMaxShift] += dot(cr + kEnd, luma + kEnd - shift, count);
}

void EdgeLines::fade(float share) {
  for (float& product : products_) product *= share;
  for (float* sum : {&colour_power_, &luma_power_, &beside_, &middle_}) *sum *= share;
}

float EdgeLines::agreement(int shift) const {
  return products_[shift + kMaxShift] / std::sqrt((colour_power_ + 1) * (luma_power_ + 1));
}

}  // namespace scanline::colour
