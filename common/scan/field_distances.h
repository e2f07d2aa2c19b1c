// How far apart the four fields of two successive frames are, tile by tile.
//
// Each field is first sketched: filtered down its columns by its own half of one smooth window, so
// that the two fields of a whole picture give the same sketch but for detail near the line rate.
#pragma once

#include <array>
#include <vector>

#include "common/picture/picture.h"

namespace scanline {

// The six pairs among the fields T0, B0 of one frame and T1, B1 of the next.
enum FieldPair {
  kWithinFirst,        // T0, B0
  kWithinSecond,       // T1, B1
  kAcrossTopFirst,     // B0, T1: neighbours in time if the top field is first.
  kAcrossBottomFirst,  // T0, B1
  kTops,
  kBottoms,
};
// Mean squared differences of the sketches, in 8-bit codes.
using Distances = std::array<float, 6>;

template <class T>
struct Tiles {
  static constexpr int kWidth = 64;
  static constexpr int kHeight = 16;

  int columns = 0;
  int rows = 0;
  std::vector<T> items;

  void resize(int new_columns, int new_rows) {
    columns = new_columns;
    rows = new_rows;
    items.resize(static_cast<size_t>(columns) * rows);
  }
  T& at(int column, int row) { return items[row * columns + column]; }
  const T& at(int column, int row) const { return items[row * columns + column]; }
};

class FieldComparer {
 public:
  // Pictures with fewer rows have no tiles.
  static constexpr int kMinHeight = 20;

  // Sketches the brightness of `picture`, and measures it against the last one if `follows`.
  // The last tile of a row or a column is moved back to fit inside the picture.
  void add(const Picture& picture, bool follows, Tiles<Distances>& tiles, const Workers& workers);

 private:
  // Two rows of each field, in the kernel's own order.
  struct alignas(kCacheLine) Sketch {
    std::array<int16_t, 4 * Tiles<Distances>::kWidth> samples;
  };

  // A copy of a plane that is narrower than a tile, with zeros after each row.
  Plane<uint8_t> widened(const Plane<uint8_t>& plane, int width);

  Tiles<Sketch> sketches_;  // The last frame's.
  Tiles<float> within_;     // And its kWithinSecond.
  PlaneBuffer<uint8_t> wide_;
};

}  // namespace scanline
