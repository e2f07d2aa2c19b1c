#include "common/scan/teeth.h"

#include <algorithm>

#include "common/scan/field_distances.h"

namespace scanline {
namespace {

constexpr int kMinRun = 6;     // Steps up and down by turns. A thin line has two, and print four.
constexpr int kMinTeeth = 32;  // As in a patch four samples wide, down most of the tile.

template <class T>
int count_teeth(const std::array<Plane<const T>, 2>& fields, int left, int first, int step) {
  constexpr int kWidth = Tiles<Distances>::kWidth;
  const int end = std::min(first + FieldComparer::kMinHeight, fields[0].height);
  const int width = std::min(kWidth, fields[0].width - left);
  std::array<int, kWidth> runs{};  // Signed by which field is the brighter.
  int teeth = 0;
  for (int y = first; y + 1 < end; ++y) {
    const T* even = fields[0].row((y + 1) & ~1) + left;
    const T* odd = fields[1].row(y | 1) + left;
    for (int x = 0; x < width; ++x) {
      const int difference = even[x] - odd[x];
      runs[x] = difference > step    ? std::max(runs[x], 0) + 1
                : difference < -step ? std::min(runs[x], 0) - 1
                                     : 0;
      teeth += runs[x] >= kMinRun || runs[x] <= -kMinRun;
    }
  }
  return teeth;
}

}  // namespace

bool has_teeth(const Picture& top, const Picture& bottom, int column, int row, int step) {
  const int plane = top.format.model == ColourModel::kRgb ? 1 : 0;
  int teeth = 0;
  with_sample_type(top.format, [&]<class T>(T) {
    teeth = count_teeth<T>({top.plane<const T>(plane), bottom.plane<const T>(plane)},
                           column * Tiles<Distances>::kWidth, row * Tiles<Distances>::kHeight,
                           step * top.format.code_size());
  });
  return teeth >= kMinTeeth;
}

}  // namespace scanline
