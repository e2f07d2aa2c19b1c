// The stillness kernels against a plain reference, on each target that this machine can run.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "common/restore/fields/stillness.h"
#include "tests/support/targets.h"

namespace scanline {
namespace {

using Simd = test::OnEachTarget;
SCANLINE_ON_EACH_TARGET(Simd);

template <class T>
void check_stillness() {
  std::mt19937 random(1);
  for (const int width : {1, 15, 64, 131}) {
    std::array<std::vector<T>, 8> rows;
    for (auto& row : rows) {
      for (int x = 0; x < width; ++x)
        row.push_back(static_cast<T>((x % 2 != 0 ? -4 : 0) + random() % 4));
    }
    std::vector<T> got(width + 1, 99);
    const auto at = [&](int index) { return rows[index].data(); };
    const RowsAround<T> around{at(0), at(1), {at(2), at(3), at(4)}, {at(5), at(6), at(7)}};
    std::vector<T> limited = got;
    std::vector<T> want = got;
    std::vector<T> want_limited = got;
    keep_still_samples(got.data(), around, width, 2);
    limit_to_change(limited.data(), at(3), around, width);
    for (int x = 0; x < width; ++x) {
      const auto gap = [&](int a, int b) { return std::abs(rows[a][x] - rows[b][x]); };
      const int change = std::max({gap(0, 1), gap(2, 3), gap(3, 4), gap(5, 6), gap(6, 7)});
      if (change <= 2) want[x] = rows[1][x];
      want_limited[x] = std::clamp(99, rows[3][x] - change, rows[3][x] + change);
    }
    EXPECT_EQ(got, want);
    EXPECT_EQ(limited, want_limited);
  }
}

TEST_P(Simd, StillSamplesMatchTheReference) {
  check_stillness<uint8_t>();
  check_stillness<uint16_t>();
}

}  // namespace
}  // namespace scanline
