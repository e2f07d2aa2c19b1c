#include "common/measure/code_rows.h"

#include <random>

#include "tests/support/targets.h"

namespace scanline {
namespace {

class CodeRows : public test::OnEachTarget {
 protected:
  CodeRows() {
    plane.resize(75, 20);
    for (int y = 0; y < plane.height(); ++y) {
      for (int x = 0; x < plane.width(); ++x) plane.row(y)[x] = random() % 3 == 0 ? 255 : random();
      plane.pad(y);
    }
  }

  int at(int x, int y) const { return plane.row(std::clamp(y, 0, 19))[std::clamp(x, 0, 74)]; }

  std::mt19937 random{1};
  CodePlane plane;
};
SCANLINE_ON_EACH_TARGET(CodeRows);

TEST_P(CodeRows, HalvingGivesTheMeanOfFour) {
  std::vector<uint8_t> want(40, 7);
  std::vector<uint8_t> got = want;
  for (int x = 0; x < 37; ++x) {
    want[x] = (at(2 * x, 0) + at(2 * x + 1, 0) + at(2 * x, 1) + at(2 * x + 1, 1) + 2) / 4;
  }
  halve_rows(plane.row(0), plane.row(1), got.data(), 37);
  EXPECT_EQ(got, want);
}

TEST_P(CodeRows, BlocksAreBilinearHoweverFarTheyMove) {
  const std::vector<motion::Shift> shifts = {
      {0, 0}, {-37, 21}, {15, -1}, {9000, -9000}, {-70, 333}};
  const int width = kBlockWidth * static_cast<int>(shifts.size());
  std::vector<uint8_t> got(width * kBlockRows);
  warp_blocks(plane, -8, 8, shifts.data(), static_cast<int>(shifts.size()), got.data(), width);
  for (int i = 0; i < std::ssize(got); ++i) {
    const motion::Shift shift = shifts[i % width / kBlockWidth];
    const int x = i % width - 8 + (shift.x >> 4);
    const int y = i / width + 8 + (shift.y >> 4);
    const auto across = [&](int row) {
      return (16 - (shift.x & 15)) * at(x, row) + (shift.x & 15) * at(x + 1, row);
    };
    ASSERT_EQ(got[i],
              ((16 - (shift.y & 15)) * across(y) + (shift.y & 15) * across(y + 1) + 128) / 256)
        << i;
  }
}

}  // namespace
}  // namespace scanline
