// The noise reducer's kernels against plain references, on each target that this machine can run.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "common/restore/cleaning/cleaner.h"
#include "common/restore/cleaning/sample_rows.h"
#include "tests/support/targets.h"
#include "tests/support/work_planes.h"

namespace scanline::cleaning {
namespace {

using motion::pan;
using motion::plane_of;
using motion::read_row;
using motion::wild_plane;

using Cleaning = test::OnEachTarget;
SCANLINE_ON_EACH_TARGET(Cleaning);

int times(int a, int b) { return (a * b + (1 << 14)) >> 15; }
int saturated(int value) { return std::clamp(value, INT16_MIN, INT16_MAX); }

std::vector<Tile> random_tiles(size_t count, int most) {
  std::mt19937 random(count);
  std::vector<Tile> tiles(count);
  for (Tile& tile : tiles) {
    for (int16_t& cell : tile.cells) cell = static_cast<int16_t>(random() % (2 * most + 1) - most);
  }
  return tiles;
}

template <class T>
void check_reading_and_writing(int depth) {
  constexpr int kWidth = 37;
  constexpr int kLimit = 900;
  const int top = (1 << depth) - 1;
  const double scale = std::exp2(13 - depth);
  std::mt19937 random(depth);
  std::vector<T> in(kWidth);
  std::vector<T> out(kWidth + 1, 77);
  std::vector<int16_t> read(kWidth);
  std::vector<int16_t> cleaned(kWidth);
  for (T& code : in) code = static_cast<T>(random() % 3 == 0 ? random() % 2 * top : random() % top);
  read_row(in.data(), {kWidth, depth}, read.data());
  for (int x = 0; x < kWidth; ++x)
    cleaned[x] = static_cast<int16_t>(read[x] + random() % 2400 - 1200);
  write_row(in.data(), {kWidth, depth}, read.data(), cleaned.data(), {kLimit, 24576}, out.data());
  for (int x = 0; x < kWidth; ++x) {
    EXPECT_EQ(read[x], std::floor(in[x] * scale)) << depth;
    const double held = std::round(0.75 * std::clamp(cleaned[x] - read[x], -kLimit, kLimit));
    const double change = std::round(held / scale);
    EXPECT_EQ(out[x], std::clamp<double>(in[x] + change, 0, top)) << depth;
  }
  EXPECT_EQ(out[kWidth], 77);
}

TEST_P(Cleaning, RowsAreReadAndWrittenAtEveryDepth) {
  check_reading_and_writing<uint8_t>(8);
  for (const int depth : {10, 12, 16}) check_reading_and_writing<uint16_t>(depth);
}

TEST_P(Cleaning, RowsAreSmoothedAndAdded) {
  const WorkPlane a = wild_plane(1);
  std::array<std::array<int16_t, 80>, 2> got;
  smooth_row(a.row(5), a.stride(), got[0].data(), 80);
  add_rows(a.row(5), a.row(6), got[1].data(), 80);

  const auto column = [&](int x) { return (a.row(4)[x] + 2 * a.row(5)[x] + a.row(6)[x] + 2) / 4; };
  for (int x = 0; x < 80; ++x) {
    EXPECT_EQ(got[0][x], (column(x - 1) + 2 * column(x) + column(x + 1) + 2) / 4) << x;
    EXPECT_EQ(got[1][x], std::min(a.row(5)[x] + a.row(6)[x], kWhite)) << x;
  }
}

TEST_P(Cleaning, CellsAreComparedAndTheirLogarithmsTaken) {
  const WorkPlane a = wild_plane(1);
  const WorkPlane b = wild_plane(2);
  Comparison got;
  got.cover(a);
  for (int y = 0; y < a.height(); y += kStrip) got.measure_strip(a.row(y), b.row(y), a.stride(), y);
  const auto d = [&](int x, int y) { return a.row(y)[x] - b.row(y)[x]; };
  const auto sum = [&](bool low, int column, int row) {
    int total = 0;
    for (int i = 0; i < kCell * kCell; ++i) {
      const int x = std::clamp(column, 0, 19) * kCell + i % kCell;
      const int y = std::clamp(row, 0, 9) * kCell + i / kCell;
      if (!low) total += std::abs(d(x, y));
      if (low && y % 2 == 0)
        total += std::abs(d(x, y) + d(x + 1, y) + d(x, y + 1) + d(x + 1, y + 1));
    }
    return std::min(total, UINT16_MAX);
  };
  const auto log = [](double total) {
    int exponent = 0;
    const double fraction = std::frexp((total + kCellFloor) / (kCell * kCell * kCode), &exponent);
    return kOctave * (exponent + 2 * fraction - 2) - 700;
  };
  Tile tiles[Comparison::kFeatures];
  got.features(0, 0, 700, tiles);
  for (int i = 0; i < 2 * kTileCells; ++i) {
    const bool low = i >= kTileCells;
    const int x = i % kTileColumns;
    const int y = i % kTileCells / kTileColumns;
    ASSERT_EQ(low ? got.row(y)[x].low : got.row(y)[x].fine, sum(low, x, y)) << i;
    double pooled = 0;
    for (int j = 0; j < 9; ++j) {
      pooled +=
          (j % 3 == 1 ? 2 : 1) * (j / 3 == 1 ? 2 : 1) * sum(low, x + j % 3 - 1, y + j / 3 - 1);
    }
    ASSERT_NEAR(tiles[low ? 2 : 0].cells[i % kTileCells], log(sum(low, x, y)), 1) << i;
    ASSERT_NEAR(tiles[low ? 3 : 1].cells[i % kTileCells], log(pooled / 16), 8) << i;
  }
}

TEST_P(Cleaning, TapsAreWeighedCellByCell) {
  const WorkPlane centre = wild_plane(1);
  const WorkPlane other = wild_plane(2);
  const std::vector<Tile> weights = random_tiles(2, 32767);
  const std::array<Tap, 2> taps = {
      {{other.row(1) + 2, other.row(-1) - 2}, {centre.row(0) + 1, other.row(0)}}};
  WorkPlane out = plane_of(80, 40, [](int, int) { return 77; });
  weigh_taps(centre.row(0), taps, weights.data(), TileArea(out, 0, 0), out.row(0));
  for (int y = 0; y < kBand; ++y) {
    for (int x = 0; x < kTileWidth; ++x) {
      const std::ptrdiff_t at = y * centre.stride() + x;
      int want = centre.row(y)[x];
      for (size_t k = 0; k < taps.size(); ++k) {
        const int bend = taps[k].first[at] + taps[k].second[at] - 2 * centre.row(y)[x];
        want =
            saturated(want + times(bend, weights[k].cells[y / kCell * kTileColumns + x / kCell]));
      }
      ASSERT_EQ(out.row(y)[x], want) << x << ", " << y;
    }
    ASSERT_EQ(out.row(y)[kTileWidth], 77);
  }
}

TEST_P(Cleaning, NeighboursAreWeighedCellByCell) {
  const std::array planes = {wild_plane(1), wild_plane(2), wild_plane(3)};
  std::array out = {wild_plane(4), wild_plane(5)};
  const std::vector<Tile> weights = random_tiles(4, 16384);
  for (int y = 0; y < kBand; y += kStrip) {
    weigh_others(planes[0].row(y), std::array{planes[1].row(y), planes[2].row(y)},
                 {&weights[0], &weights[2]}, TileArea(out[0], 0, 0), y,
                 {out[0].row(y), out[1].row(y)});
  }
  for (int i = 0; i < kBand * kTileWidth; ++i) {
    const int x = i % kTileWidth;
    const int y = i / kTileWidth;
    const int cell = y / kCell * kTileColumns + x / kCell;
    const auto term = [&](int tile) {
      return weights[tile].cells[cell] / 32768.0 *
             (planes[1 + tile % 2].row(y)[x] - planes[0].row(y)[x]);
    };
    ASSERT_NEAR(out[0].row(y)[x], planes[0].row(y)[x] + term(0) + term(1), 1) << i;
    ASSERT_NEAR(out[1].row(y)[x], term(2) + term(3) - term(0) - term(1), 2) << i;
  }
}

TEST_P(Cleaning, LayersSaturateAndSharesMakeAWhole) {
  const std::vector<Tile> in = random_tiles(5, 32767);
  const std::vector<Tile> partial = random_tiles(3, 9000);
  const Tile numbers = random_tiles(1, 32767)[0];
  for (const auto activation :
       {Activation::kPartial, Activation::kLinear, Activation::kRectified}) {
    const dense::TileLayer layer = {5, 3, numbers.cells, numbers.cells + 15, activation};
    Tile out[3];
    run_layer(layer, in.data(), partial.data(), out);
    for (int n = 0; n < 3 * kTileCells; ++n) {
      const auto [j, cell] = std::div(n, kTileCells);
      int want = saturated(layer.biases[j] + partial[j].cells[cell]);
      for (int i = 0; i < 5; ++i)
        want = saturated(want + times(layer.weights[5 * j + i], in[i].cells[cell]));
      if (activation != Activation::kPartial) want = saturated(2 * want);
      ASSERT_EQ(out[j].cells[cell],
                activation == Activation::kRectified ? std::max(want, 0) : want);
    }
  }

  std::vector<Tile> shares = in;
  Tile centre;
  share_out(shares, centre);
  for (int cell = 0; cell < kTileCells; ++cell) {
    const auto power = [&](const Tile& logs) {
      const double log = static_cast<double>(logs.cells[cell]) / kOctave;
      return std::exp2(std::floor(log)) * (1 + log - std::floor(log));
    };
    double whole = 1;
    for (const Tile& logs : in) whole += power(logs);
    for (size_t k = 0; k < in.size(); ++k)
      ASSERT_NEAR(shares[k].cells[cell], 32768 * power(in[k]) / whole, 1.01);
    ASSERT_NEAR(centre.cells[cell], 2 * kUnit / whole, 1.01);
  }
}

TEST_P(Cleaning, GivesTheSameBytesAsThePlainestTargetOnOneThread) {
  const auto cleaned = [](int threads) {
    Cleaner::Frames frames;
    for (int time = 0; time < 7; ++time) frames[time] = &pan().frames[time];
    const PictureBuffer out(frames[0]->picture.format);
    Cleaner().process(frames, {}, out.view(), Workers(threads));
    std::vector<uint8_t> bytes;
    for (int p = 0; p < 3; ++p) {
      const Plane<uint8_t> plane = out.view().bytes(p);
      for (int y = 0; y < plane.height; ++y)
        bytes.insert(bytes.end(), plane.row(y), plane.row(y) + plane.width);
    }
    return bytes;
  };
  const std::vector<uint8_t> got = cleaned(3);
  EXPECT_FALSE(std::equal(got.begin(), got.begin() + 154, pan().frames[3].picture.data[0]));
  hwy::SetSupportedTargetsForTest(0);
  hwy::SetSupportedTargetsForTest(hwy::SupportedAndGeneratedTargets().back());
  EXPECT_TRUE(got == cleaned(1));
}

}  // namespace
}  // namespace scanline::cleaning
