// The parts of common/scan that have formulas. The verdicts are tested through linedouble.
#include <gtest/gtest.h>

#include <random>

#include "common/scan/film_pacer.h"
#include "common/scan/pulldown.h"
#include "tests/support/targets.h"

namespace scanline {
namespace {

class ScanSketch : public test::OnEachTarget {};
SCANLINE_ON_EACH_TARGET(ScanSketch);

template <class T>
void check_distances(int width, int height, int depth) {
  const PictureFormat format{ColourModel::kGrey, width, height, 1, depth};
  std::array frames = {PictureBuffer(format), PictureBuffer(format)};
  std::mt19937 random(width);
  FieldComparer comparer;
  Tiles<Distances> tiles;
  for (int index = 0; index < 2; ++index) {
    for (int y = 0; y < height; ++y) {
      // The first tile is as far from itself as can be.
      std::generate_n(frames[index].view().plane<T>(0).row(y), width, [&] {
        return y < 20 ? (y + index) % 2 * format.max_code() : random() % format.max_code();
      });
    }
    comparer.add(frames[index].view(), index > 0, tiles, Workers(2));
  }
  ASSERT_EQ(tiles.columns, (width + 63) / 64);
  ASSERT_EQ(tiles.rows, (height - 20 + 14) / 16 + 1);
  constexpr std::array kWindow = {1, 5, 11, 15, 16, 16, 16, 16, 15, 11, 5, 1};
  const auto sketch = [&](int field, int x, int top) {  // T0, B0, T1, B1.
    const Plane<T> plane = frames[field / 2].view().plane<T>(0);
    double sum = 0;
    for (int i = field % 2; i < 12; i += 2) {
      sum += kWindow[i] * plane.row(top + i)[x];
    }
    return std::floor(sum / 4 / format.code_size()) / 16;
  };
  constexpr std::array<std::pair<int, int>, 6> kPairs = {
      {{0, 1}, {2, 3}, {1, 2}, {0, 3}, {0, 2}, {1, 3}}};
  for (int tile = 0; tile < std::ssize(tiles.items); ++tile) {
    const int count = std::min(width, 64);
    const int left = std::min(tile % tiles.columns * 64, width - count);
    const int top = std::min(tile / tiles.columns * 16, (height - 20) / 2 * 2);
    for (int pair = 0; pair < 6; ++pair) {
      double mean = 0;
      for (int i = 0; i < 2 * count; ++i) {
        const auto at = [&](int field) { return sketch(field, left + i / 2, top + i % 2 * 8); };
        mean += std::pow(at(kPairs[pair].first) - at(kPairs[pair].second), 2) / (2 * count);
      }
      ASSERT_NEAR(tiles.items[tile][pair], mean, 1e-5 * mean)
          << width << " " << tile << " " << pair;
    }
  }
}

TEST_P(ScanSketch, MatchesItsFormula) {
  for (const auto& [width, height] : {std::pair{5, 20}, {64, 37}, {150, 54}}) {
    check_distances<uint8_t>(width, height, 8);
    check_distances<uint16_t>(width, height, 10);
    check_distances<uint16_t>(width, height, 16);
  }
}

TEST(Pulldown, CoastsThroughAStill) {
  // AA BB BC CD DD, top first.
  const std::array<Pattern, 5> steps = {{{true, false, true},
                                         {true, true, false},
                                         {false, true, false},
                                         {false, true, true},
                                         {true, false, true}}};
  PulldownTracker tracker;
  tracker.start({.bottom_first = true});
  for (int index = 0; index < 20; ++index) {
    PatternLikelihoods step;
    step.fill(index < 10 ? 1e-3F : 1);
    step[steps[index % 5].index()] = 1;
    tracker.add(step, {});
    if (index < 5) continue;
    const ScanOdds belief = tracker.odds_at(0);
    EXPECT_NEAR(belief.whole, steps[index % 5].second_whole, 0.15) << index;
    EXPECT_NEAR(belief.joins_older[0], steps[index % 5].joined, 0.15) << index;
    EXPECT_LT(belief.bottom_first, 0.01);
  }
}

TEST(FilmPacer, KeepsEveryWholePictureThroughEdits) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    FilmPacer pacer;
    int time = 0;
    int shown = 0;
    for (int picture = 0; picture < 200; ++picture) {
      const bool cut = picture % 20 == 10;  // It leaves an orphan, or nothing of a picture.
      const int fields = cut ? static_cast<int>(random() % 2) : 2 + picture % 2;
      int places = 0;
      for (int field = 0; field < fields; ++field, ++time) {
        const auto place = pacer.place({double(time), 1, field == 0, field == fields - 1}, 2.5);
        if (!place) continue;
        ++places;
        ASSERT_EQ(*place, 2.5 * shown++);
        ASSERT_NEAR(*place, time, 3.5);
      }
      ASSERT_TRUE(cut || places > 0) << seed << " " << picture;
    }
  }
}

}  // namespace
}  // namespace scanline
