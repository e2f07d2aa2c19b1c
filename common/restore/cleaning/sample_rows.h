// Kernels on rows of working samples. They are exact in integers, so every processor gives the same
// bytes. A width is a whole number of runs unless it is that of a picture's own row.
#pragma once

#include <array>
#include <span>

#include "common/restore/cleaning/cells.h"

namespace scanline::cleaning {

// How much of a change is made.
struct Dose {
  int limit;  // In working samples.
  int share;  // Of what the limit leaves, in 1/32768, up to 32767.
};

// out = in + share clamp(cleaned - read, -limit, limit), at the picture's depth, where `read` is
// what read_row() made of `in`. The bits that it dropped are therefore kept.
void write_row(const void* in, RowFormat format, const int16_t* read, const int16_t* cleaned,
               Dose dose, void* out);

// out = clamp(a + b, 0, kWhite). `out` may be either.
void add_rows(const int16_t* a, const int16_t* b, int16_t* out, int width);

// The part of a plane that a tile covers.
struct TileArea {
  TileArea(const WorkPlane& plane, int x, int y)
      : stride(plane.stride()),
        width(std::min(kTileWidth, plane.width() - x)),
        height(std::min(kBand, plane.height() - y)) {}

  std::ptrdiff_t stride;
  int width;
  int height;
};

// Two arrays that a tap reads, at the corner of the tile.
struct Tap {
  const int16_t* first;
  const int16_t* second;
};

// out = centre + the sum of weight (first + second - 2 centre). Each tap has a tile of weights, in
// 1/32768.
void weigh_taps(const int16_t* centre, std::span<const Tap> taps, const Tile* weights,
                const TileArea& area, int16_t* out);

// With sum[i] = the sum over the `others` of weights[i] (other - centre): out[0] = centre + sum[0],
// and out[1] = sum[1] - sum[0]. Weights are a tile for each, in 1/32768, and add up to no more
// than 1. Makes the strip `top` rows down the tile, to which the arrays point.
void weigh_others(const int16_t* centre, std::span<const int16_t* const> others,
                  const std::array<const Tile*, 2>& weights, const TileArea& area, int top,
                  const std::array<int16_t*, 2>& out);

}  // namespace scanline::cleaning
