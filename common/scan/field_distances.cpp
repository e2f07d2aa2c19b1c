#include "common/scan/field_distances.h"

#include <algorithm>
#include <utility>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/scan/field_distances.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

constexpr int kTileWidth = Tiles<Distances>::kWidth;
constexpr int kTileHeight = Tiles<Distances>::kHeight;
using Row = VectorOf<int16_t, HWY_MIN(kVectorBytes, 32)>::Type;
using Sums = Like<int32_t, Row>;
constexpr int kRowLanes = sizeof(Row) / 2;

// The window is (1 4 6 4 1) summed over eight rows: 1 5 11 15 16 16 16 16 15 11 5 1. The top field
// has its even taps, and the bottom field the same taps upwards.
constexpr int kWindowRows = 12;
constexpr std::array kWindow = {1, 11, 16, 16, 15, 5};

// Two vectors of a sketch, in 1/16 of a code and in an order of their own.
HWY_INLINE std::array<Row, 2> sketch(const uint8_t* in, std::ptrdiff_t step, int /*depth*/) {
  std::array<Row, 2> sums = {};
  SCANLINE_UNROLL
  for (int i = 0; i < std::ssize(kWindow); i += 2) {
    const Row first = load<Row>(in + i * step);
    const Row second = load<Row>(in + (i + 1) * step);
    const Row weights = all<Row>(kWindow[i] + 256 * kWindow[i + 1]);
    sums[0] += byte_products(zip_first_bytes(first, second), weights);
    sums[1] += byte_products(zip_second_bytes(first, second), weights);
  }
  return {sums[0] >> 2, sums[1] >> 2};
}

HWY_INLINE std::array<Row, 2> sketch(const uint16_t* in, std::ptrdiff_t step, int depth) {
  const auto half = [&](const uint16_t* from) HWY_ATTR {
    // Products are signed, so the samples lose half their range and the sums regain it.
    Sums low = Sums{} + 64 * 32768;
    Sums high = low;
    SCANLINE_UNROLL
    for (int i = 0; i < std::ssize(kWindow); i += 2) {
      const Row first = load<Row>(from + i * step) ^ all<Row>(INT16_MIN);
      const Row second = load<Row>(from + (i + 1) * step) ^ all<Row>(INT16_MIN);
      const auto weights = (Row)(Sums{} + (kWindow[i] + 65536 * kWindow[i + 1]));
      low += pair_products(zip_first(first, second), weights);
      high += pair_products(zip_second(first, second), weights);
    }
    return smaller(pack(low >> (depth - 6), high >> (depth - 6)), all<Row>(4095));
  };
  return {half(in), half(in + kRowLanes)};
}

// Replaces the tile's sketch by that of the samples at `corner`, and gives the sums of squares for
// each pair but the first. 128 squares of 4095 just fit.
template <class T>
HWY_INLINE std::array<int, 6> renew(const T* corner, std::ptrdiff_t stride, int depth,
                                    int16_t* kept) {
  // The tile below. A tile's rows are too many for the processor to see what comes next.
  for (int x = 0; x < kTileWidth; x += kCacheLine / sizeof(T))
    prefetch_rows<kTileHeight>(corner + x, stride, FieldComparer::kMinHeight);
  std::array<Sums, 6> squares = {};
  const auto add = [&](FieldPair pair, Row a, Row b)
                       HWY_ATTR { squares[pair] += pair_products(a - b, a - b); };
  for (int strip = 0; strip < 2; ++strip, corner += kTileHeight / 2 * stride) {
    for (int x = 0; x < kTileWidth; x += 2 * kRowLanes) {
      const auto tops = sketch(corner + x, 2 * stride, depth);
      const auto bottoms = sketch(corner + x + (kWindowRows - 1) * stride, -2 * stride, depth);
      SCANLINE_UNROLL
      for (int i = 0; i < 2; ++i, kept += 2 * kRowLanes) {
        const Row top = load<Row>(kept);
        const Row bottom = load<Row>(kept + kRowLanes);
        add(kWithinSecond, tops[i], bottoms[i]);
        add(kAcrossTopFirst, bottom, tops[i]);
        add(kAcrossBottomFirst, top, bottoms[i]);
        add(kTops, top, tops[i]);
        add(kBottoms, bottom, bottoms[i]);
        store(tops[i], kept);
        store(bottoms[i], kept + kRowLanes);
      }
    }
  }
  std::array<int, 6> sums = {};
  SCANLINE_UNROLL
  for (int pair = kWithinSecond; pair <= kBottoms; ++pair) sums[pair] = sum_of_lanes(squares[pair]);
  return sums;
}

}  // namespace

// `stride` is in bytes.
std::array<int, 6> renew_tile(const uint8_t* corner, std::ptrdiff_t stride, int depth,
                              int16_t* kept) {
  if (depth == 8) return renew(corner, stride, depth, kept);
  return renew(reinterpret_cast<const uint16_t*>(corner), stride / 2, depth, kept);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(renew_tile);

namespace {

// Whether a tile's rows come in pairs whose mean square difference, in 8-bit codes, is under
// `limit`.
template <class T>
bool rows_in_pairs(const uint8_t* corner, std::ptrdiff_t stride, int depth, float limit) {
  constexpr int kWidth = Tiles<Distances>::kWidth;
  constexpr int kPairs = FieldComparer::kMinHeight / 2 - 1;
  const auto allowed = static_cast<int>(limit * kWidth * kPairs);
  const auto pairs_from = [&](int first) {
    int sum = 0;
    for (int pair = 0; pair < kPairs && sum < allowed; ++pair) {
      const auto* upper = reinterpret_cast<const T*>(corner + (first + 2 * pair) * stride);
      const auto* lower = reinterpret_cast<const T*>(corner + (first + 2 * pair + 1) * stride);
      const int shift = sizeof(T) > 1 ? depth - 8 : 0;
      for (int x = 0; x < kWidth; ++x) {
        const auto step = static_cast<int16_t>((upper[x] >> shift) - (lower[x] >> shift));
        sum += step * step;
      }
    }
    return sum < allowed;
  };
  return pairs_from(0) || pairs_from(1);
}

// Graphics that are drawn on every other line have the same picture in both fields, one line apart.
// Moving up or down, they would pass for video whose steps are short and long by turns.
void allow_for_doubled_rows(Distances& tile, const uint8_t* corner, std::ptrdiff_t stride,
                            int depth) {
  constexpr float kVisible = 2;
  constexpr float kMuchLess = 0.3F;
  constexpr float kLopsided = 1.3F;
  const float within = tile[kWithinSecond];
  const float like = (tile[kTops] + tile[kBottoms]) / 2;
  const auto [nearer, farther] = std::minmax(tile[kAcrossTopFirst], tile[kAcrossBottomFirst]);
  if (within < kVisible || within > kMuchLess * nearer || farther < kLopsided * nearer ||
      tile[kWithinFirst] > kMuchLess * like) {
    return;
  }
  const auto in_pairs = depth > 8 ? rows_in_pairs<uint16_t> : rows_in_pairs<uint8_t>;
  if (in_pairs(corner, stride, depth, kMuchLess * within))
    tile[kAcrossTopFirst] = tile[kAcrossBottomFirst] = like + within;
}

}  // namespace

void FieldComparer::add(const Picture& picture, bool follows, Tiles<Distances>& tiles,
                        const Workers& workers) {
  constexpr int kWidth = Tiles<Distances>::kWidth;
  constexpr int kHeight = Tiles<Distances>::kHeight;
  constexpr int kTileRowsPerJob = 8;
  const PictureFormat& format = picture.format;
  Plane<uint8_t> in = picture.bytes(format.model == ColourModel::kRgb ? 1 : 0);
  const int tile_bytes = kWidth * format.sample_bytes();
  if (in.width < tile_bytes) in = widened(in, tile_bytes);
  const int last_top = (format.height - kMinHeight) & ~1;
  tiles.resize(divide_up(in.width, tile_bytes),
               last_top < 0 ? 0 : divide_up(last_top, kHeight) + 1);
  sketches_.resize(tiles.columns, tiles.rows);
  within_.resize(tiles.columns, tiles.rows);
  const float scale = 1 / (2.F * std::min(format.width, kWidth) * 16 * 16);
  const auto renew = HWY_DYNAMIC_DISPATCH(renew_tile);

  workers.bands(tiles.rows, kTileRowsPerJob, [&](int begin, int end, int) {
    for (int row = begin; row < end; ++row) {
      for (int column = 0; column < tiles.columns; ++column) {
        const uint8_t* corner = in.row(std::min(row * kHeight, last_top)) +
                                std::min(column * tile_bytes, in.width - tile_bytes);
        int16_t* kept = sketches_.at(column, row).samples.data();
        // A first picture is measured against itself.
        if (!follows) renew(corner, in.stride, format.depth, kept);
        const std::array<int, 6> sums = renew(corner, in.stride, format.depth, kept);
        Distances& distances = tiles.at(column, row);
        for (size_t pair = 0; pair < sums.size(); ++pair)
          distances[pair] = scale * static_cast<float>(sums[pair]);
        distances[kWithinFirst] = std::exchange(within_.at(column, row), distances[kWithinSecond]);
        allow_for_doubled_rows(distances, corner, in.stride, format.depth);
      }
    }
  });
}

Plane<uint8_t> FieldComparer::widened(const Plane<uint8_t>& plane, int width) {
  wide_.resize(width, plane.height);
  for (int y = 0; y < plane.height; ++y)
    std::fill(std::copy_n(plane.row(y), plane.width, wide_.row(y)), wide_.row(y) + width, 0);
  return wide_.view();
}

}  // namespace scanline
#endif
