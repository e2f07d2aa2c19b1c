#include "common/restore/lines/line_rows.h"

#include <algorithm>
#include <random>

#include "tests/support/targets.h"

namespace scanline::lines {
namespace {

class LineRows : public test::OnEachTarget {
 protected:
  template <class T>
  std::vector<T> row(int width, int top) {
    std::vector<T> codes(width);
    for (T& code : codes) code = random() % 3 == 0 ? random() % (top + 1) : random() % 2 * top;
    return codes;
  }

  template <class T>
  void check_interpolation(int top) {
    for (const Taps& taps : {Taps{3, -17, 78, 78, -17, 3}, Taps{1, -6, 127, 8, -2, 0},
                             Taps{0, -19, 128, 38, -19, 0}}) {
      for (const int width : {1, 31, 32, 33, 360}) {
        const std::vector<T> in = row<T>(width + kTaps - 1, top);
        std::vector<T> want(width + 8, 7);
        std::vector<T> got = want;
        for (int x = 0; x < width; ++x) {
          int sum = 64;
          for (int i = 0; i < kTaps; ++i) sum += taps[i] * in[x + i];
          want[x] = std::clamp(sum / 128, 0, top);
        }
        interpolate_row(in.data(), taps, top, got.data(), width);
        EXPECT_EQ(got, want) << width;
      }
    }
  }

  std::mt19937 random{1};
};
SCANLINE_ON_EACH_TARGET(LineRows);

TEST_P(LineRows, InterpolationIsThePlainSum) {
  check_interpolation<uint8_t>(255);
  check_interpolation<uint16_t>(1023);
  check_interpolation<uint16_t>(65535);
}

TEST_P(LineRows, SegmentsGiveThePlainSums) {
  const auto a = row<uint8_t>(3 * kSegment + 2, 255);
  const auto b = row<uint8_t>(3 * kSegment + 2, 255);
  std::vector<SegmentSums> want(3);
  std::vector<SegmentSums> got(3);
  for (int x = 1; x <= 3 * kSegment; ++x) {
    const int p = a[x + 1] - a[x - 1];
    const int q = b[x + 1] - b[x - 1];
    const int e = a[x] - b[x];
    SegmentSums& sums = want[(x - 1) / kSegment];
    sums = {sums.slopes + (p + q) * (p + q), sums.shared + p * q, sums.pull + (p + q) * e,
            sums.errors + e * e};
  }
  compare_segments(&a[1], &b[1], 3, got.data());
  EXPECT_EQ(got, want);
}

}  // namespace
}  // namespace scanline::lines
