#include "common/restore/peaking/detail_meter.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "common/measure/slow_reading.h"

namespace scanline {
namespace {

constexpr int kTile = DetailSource::kTile;
constexpr int kMaxTiles = 96;
constexpr float kUnit = 2 * DetailSource::kCode;  // One code of d, as the tiles hold it.
constexpr std::array kSpacings = {1, 2, 4};
// The same for every spacing, so that an edge just outside a tile can only look softer than it is.
constexpr int kBorder = kSpacings.back();

using Line = std::array<int16_t, kTile>;
using Tile = std::array<Line, kTile>;

// |d| down a tile's columns, at each spacing.
struct Activity {
  std::array<Line, kSpacings.size()> peaks{};
  std::array<float, kSpacings.size()> means{};
};

Activity measure_columns(const Tile& tile) {
  Activity activity;
  for (size_t i = 0; i < kSpacings.size(); ++i) {
    const int s = kSpacings[i];
    Line peaks{};
    Line sums{};
    for (int y = kBorder; y < kTile - kBorder; ++y) {
      for (int x = 0; x < kTile; ++x) {
        const auto d = static_cast<int16_t>(2 * tile[y][x] - tile[y - s][x] - tile[y + s][x]);
        const int16_t size = std::max<int16_t>(d, static_cast<int16_t>(-d));
        peaks[x] = std::max(peaks[x], size);
        sums[x] = static_cast<int16_t>(sums[x] + std::min<int16_t>(size, INT16_MAX / kTile));
      }
    }
    activity.peaks[i] = peaks;
    int sum = 0;
    for (const int16_t column : sums) sum += column;
    activity.means[i] = static_cast<float>(sum) / (kUnit * kTile * (kTile - 2 * kBorder));
  }
  return activity;
}

// Tiles lie on a golden-ratio lattice, so that between them they cross every row and column.
Tile read_tile(const DetailSource& source, int index, int count) {
  const int pitch = source.interlaced ? 2 : 1;
  const int columns = std::min(kTile, source.width);
  const int left = (source.width - columns) * index / std::max(1, count - 1);
  const double down = std::fmod((index + 0.5) * std::numbers::phi, 1.0);
  const auto top = static_cast<int>(down * std::max(0, source.height - pitch * (kTile - 1)));
  Tile tile;
  for (int y = 0; y < kTile; ++y) {
    if (top + pitch * y >= source.height) {
      tile[y] = tile[y - 1];
      continue;
    }
    source.read(tile[y].data(), left, top + pitch * y, columns);
    std::fill(tile[y].begin() + columns, tile[y].end(), tile[y][columns - 1]);
  }
  return tile;
}

Tile transposed(const Tile& tile) {
  Tile turned;
  for (int y = 0; y < kTile; ++y) {
    for (int x = 0; x < kTile; ++x) turned[x][y] = tile[y][x];
  }
  return turned;
}

// The middle of the flattest fifth of the tiles, leaving out blank ones such as black bars. Noise
// fills a tile and is about as strong at any spacing. A lone edge does not, and soft texture is
// not.
std::optional<double> noise_of(std::span<const Activity> across, std::span<const Activity> down) {
  std::array<std::pair<double, double>, kMaxTiles> tiles;  // The level, and how much is noise.
  int count = 0;
  for (size_t i = 0; i < across.size(); ++i) {
    const double fine = (across[i].means[1] + down[i].means[1]) / 2;
    const double coarse = (across[i].means[2] + down[i].means[2]) / 2;
    if (fine == 0) continue;
    const double peak =
        std::max(std::ranges::max(across[i].peaks[1]), std::ranges::max(down[i].peaks[1])) / kUnit;
    tiles[count++] = {fine, fine * ramp(coarse / fine, 1.65, 1.25) * ramp(peak / fine, 12, 8)};
  }
  if (count == 0) return std::nullopt;
  std::ranges::sort(std::span(tiles).first(count));
  const std::span flattest = std::span(tiles).first(1 + count / 5);
  std::ranges::sort(flattest, {}, &std::pair<double, double>::second);
  return std::sqrt(std::numbers::pi / 2) * flattest[flattest.size() / 2].second;
}

// The ratio of the peaks at one spacing and at the next, for the sharper edges: a quantile, with
// edges weighed by their strength. The peaks of the noise are taken out first.
std::optional<double> peak_ratio(std::span<const Activity> tiles, int fine, double noise) {
  constexpr int kBins = 128;
  const double quantile = fine == 0 ? 0.95 : 0.8;
  constexpr float kStrongEdge = 32 * kUnit;  // Stronger ones count for no more.
  constexpr double kRoundingPeak = 0.77;     // In codes.
  constexpr double kCrest = 2.8;             // Peak over RMS, for a tile's length of noise.
  const auto noise_peak = static_cast<float>(std::max(kCrest * noise, kRoundingPeak) * kUnit);
  const auto weakest = static_cast<int>(2 * kUnit + 1.8F * noise_peak);
  const auto clean = [&](float peak) {
    return std::max(0.0F, peak * peak - noise_peak * noise_peak);
  };
  std::array<float, kBins> bins{};
  float total = 0;
  for (const Activity& tile : tiles) {
    for (int x = 0; x < kTile; x += 2) {
      const int16_t peak = tile.peaks[fine + 1][x];
      if (peak < weakest) continue;
      const float ratio = std::sqrt(clean(tile.peaks[fine][x]) / clean(peak));
      const float weight = std::min<float>(peak, kStrongEdge);
      bins[std::min(static_cast<int>(ratio * kBins), kBins - 1)] += weight * weight;
      total += weight * weight;
    }
  }
  if (total < 4.0F * weakest * weakest) return std::nullopt;
  double left = quantile * total;
  int bin = 0;
  for (; bin < kBins - 1 && left > bins[bin]; ++bin) left -= bins[bin];
  return (bin + std::min(1.0, left / bins[bin])) / kBins;
}

struct Knot {
  double ratio;
  double blur;
};

double blur_at(std::span<const Knot> curve, double ratio) {
  if (ratio >= curve[0].ratio) return curve[0].blur;
  for (size_t i = 1; i < curve.size(); ++i) {
    const auto [ratio0, blur0] = curve[i - 1];
    const auto [ratio1, blur1] = curve[i];
    if (ratio >= ratio1) return std::lerp(blur0, blur1, (ratio0 - ratio) / (ratio0 - ratio1));
  }
  return curve.back().blur;
}

// The curves are the mean readings on photographs under known blurs. The finer ratio levels off
// past one sample of blur, where the coarser takes over.
std::optional<double> blur_of(std::span<const Activity> tiles, double noise) {
  constexpr std::array<Knot, 5> kFine = {
      {{0.84, 0}, {0.66, 0.5}, {0.51, 0.7}, {0.405, 1}, {0.335, 1.5}}};
  constexpr std::array<Knot, 5> kCoarse = {
      {{0.8, 0.7}, {0.64, 1}, {0.47, 1.5}, {0.385, 2}, {0.315, 3}}};
  const std::optional<double> fine_ratio = peak_ratio(tiles, 0, noise);
  const std::optional<double> coarse_ratio = peak_ratio(tiles, 1, noise);
  if (!coarse_ratio) return std::nullopt;
  const double coarse = blur_at(kCoarse, *coarse_ratio);
  if (!fine_ratio) return coarse;
  const double fine = blur_at(kFine, *fine_ratio);
  return std::lerp(fine, coarse, ramp(std::max(fine, coarse - 0.8), 0.8, 2));
}

}  // namespace

Detail measure_detail(const DetailSource& source, const Workers& workers) {
  const int count = std::clamp(2 * source.width * source.height / (kTile * kTile), 1, kMaxTiles);
  std::array<std::array<Activity, kMaxTiles>, 2> activity;
  workers.bands(count, 8, [&](int begin, int end, int) {
    for (int index = begin; index < end; ++index) {
      const Tile tile = read_tile(source, index, count);
      activity[0][index] = measure_columns(transposed(tile));
      activity[1][index] = measure_columns(tile);
    }
  });
  const auto tiles = [&](int axis) { return std::span(activity[axis]).first(count); };
  Detail detail{.noise = noise_of(tiles(0), tiles(1))};
  workers.run(2, [&](int axis, int /*slot*/) {
    detail.blur[axis] = blur_of(tiles(axis), detail.noise.value_or(0));
  });
  return detail;
}

}  // namespace scanline
