#include "common/restore/spots/spot_rows.h"

#include <random>

#include "common/restore/spots/features.h"
#include "tests/support/targets.h"

namespace scanline::spots {
namespace {

constexpr int kWidth = 96;
constexpr int kStride = 112;
using Strip = std::vector<uint8_t>;

class SpotRows : public test::OnEachTarget {
 protected:
  Strip strip(int rows = kBlockRows) {
    Strip codes(kStride * rows);
    for (uint8_t& code : codes) code = random() % 3 == 0 ? 255 * (random() % 2) : random();
    return codes;
  }

  // Calls job(place in a strip, block) on every sample.
  template <class Job>
  static void each_sample(const Job& job) {
    for (int i = 0; i < kWidth * kBlockRows; ++i) {
      job(i / kWidth * kStride + i % kWidth, i % kWidth / kBlockWidth);
    }
  }

  std::mt19937 random{1};
};
SCANLINE_ON_EACH_TARGET(SpotRows);

TEST_P(SpotRows, BlocksGiveThePlainSums) {
  const Strip a = strip();
  const Strip b = strip();
  const std::vector<int16_t> thresholds = {0, 5, 100, 254, 255, 600};
  std::array<std::array<uint16_t, 7>, 3> want{};
  auto got = want;
  each_sample([&](int at, int block) {
    want[0][block] += a[at];
    want[1][block] += std::abs(a[at] - b[at]);
    want[2][block] += std::max(a[at] - thresholds[block], 0);
  });
  block_sums(a.data(), kStride, kWidth, got[0].data());
  block_distances(a.data(), b.data(), kStride, kWidth, got[1].data());
  block_excesses(a.data(), kStride, kWidth, thresholds.data(), got[2].data());
  EXPECT_EQ(got, want);
}

TEST_P(SpotRows, LiftingSaturates) {
  Strip got = strip();
  Strip want = got;
  const std::vector<int16_t> offsets = {0, 0, 0, -7, 200, -255};
  each_sample([&](int at, int block) { want[at] = std::clamp(want[at] + offsets[block], 0, 255); });
  lift_blocks(got.data(), kStride, kWidth, offsets.data());
  EXPECT_EQ(got, want);
}

TEST_P(SpotRows, RankingTakesTheMiddleTwo) {
  const std::array in = {strip(), strip(), strip(), strip(), strip()};
  std::array want = {strip(), strip()};
  auto got = want;
  each_sample([&](int at, int /*block*/) {
    std::array<int, 4> others = {in[1][at], in[2][at], in[3][at], in[4][at]};
    std::ranges::sort(others);
    want[0][at] = (others[1] + others[2] + 1) / 2;
    want[1][at] = std::max({others[1] - in[0][at], in[0][at] - others[2], 0});
  });
  rank_strip(in[0].data(), {in[1].data(), in[2].data(), in[3].data(), in[4].data()}, kStride,
             kWidth, got[0].data(), got[1].data());
  EXPECT_EQ(got, want);
}

TEST_P(SpotRows, FeaturesAreAsTheHeaderSays) {
  constexpr int kHeight = 32;
  std::array codes = {strip(kHeight), strip(kHeight), strip(kHeight)};
  std::array<Frame, 3> frames;
  for (size_t i = 0; i < 3; ++i) {
    frames[i] = {
        .picture = {{ColourModel::kGrey, kWidth, kHeight, 1}, {codes[i].data()}, {kStride}},
        .serial = i + 1};
  }
  Views views;
  views.open({&frames[0], &frames[1], &frames[2]}, Split::kAsScanned, Workers());
  Comparison seen;
  Neighbours neighbours;
  ASSERT_TRUE(seen.compare(views, 0, neighbours, Workers()));
  const std::array<spots::Run, 2> runs = {{{0, 0}, {48, 17}}};
  std::vector<dense::Tile> tiles(kFeatures);
  gather_features(seen, runs, tiles.data());
  for (int cell = 0; cell < 2 * kBlockWidth; ++cell) {
    const spots::Run run = runs[cell / kBlockWidth];
    const int x = run.x + cell % kBlockWidth;
    const auto own = [&](int across, int down) { return seen.own().row(run.y + down)[x + across]; };
    const auto d = [&](int across, int down) {
      return own(across, down) - seen.middle().row(run.y + down)[x + across];
    };
    const int sign = d(0, 0) < 0 ? -kPerCode : kPerCode;
    std::vector<int> want;
    const auto pair = [&](int a, int b) {
      want.insert(want.end(), {std::min(a, b), std::max(a, b)});
    };
    const auto against = [&](int k) { return sign * (own(0, 0) - seen.warped(k).row(run.y)[x]); };
    for (const int k : {0, 2}) pair(against(k), against(k + 1));
    for (const auto [u, v] : kDifferencePlaces) pair(sign * d(u, v), sign * d(-u, -v));
    for (const auto [u, v] : kContrastPlaces) {
      pair(sign * (own(0, 0) - own(u, v)), sign * (own(0, 0) - own(-u, -v)));
    }
    want.insert(want.end(),
                {sign * (own(0, 0) - kMidGrey), sign * 32, seen.unrest(run), seen.calm()});
    const auto mean = [&](int across, int down) {
      int sum = 0;
      for (int i = 0; i < kBlockWidth; ++i) sum += std::abs(d(run.x - x + i + across, down));
      return sum * kPerCode / kBlockWidth;
    };
    for (const auto [u, v] : kRunPlaces) pair(mean(u, v), mean(-u, -v));
    ASSERT_EQ(want.size(), tiles.size());
    for (int i = 0; i < kFeatures; ++i) ASSERT_EQ(tiles[i].cells[cell], want[i]) << i;
  }
}

}  // namespace
}  // namespace scanline::spots
