#include "common/restore/cleaning/noise_survey.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <numeric>

namespace scanline::cleaning {
namespace {

constexpr int kMaxBlocks = 360;  // Enough for a reading that is steady to 2%.
constexpr int kMaxColourBlocks = 120;
constexpr int kMinStrips = 6;  // So that bars and a caption cannot take them all.
// Letterbox bars and clipped parts lie at or beyond these, and have lost their noise.
constexpr int kDarkest = 17 * kCode;
constexpr int kBrightest = 235 * kCode;
// A cell sum under this, a tenth of a code, is a repeated frame or a caption, and not noise.
constexpr int kSame = kCell * kCell * kCode / 10;
// Film and cartoons show a picture up to three times. A block that lasts longer has no noise.
constexpr size_t kMaxRepeats = 2;
// Adjacent frames may share noise, but a far one that differs this much more has lost its way.
constexpr float kMaxShared = 5;
// With fewer telling blocks than one in this many, the picture as a whole is judged.
constexpr size_t kMinTellingOneIn = 6;
constexpr float kFloor = 0.01F;       // In squared codes, under the rounding of 8 bits.
constexpr int kMaxStep = 12 * kCode;  // A larger step between columns is the picture's own.

// A float's bits as its logarithm, which needs no library and so is the same everywhere.
float rough_log2(float value) {
  return static_cast<float>(std::bit_cast<int32_t>(value) - (127 << 23)) / (1 << 23);
}

float level_of(float mean_square) { return rough_log2(mean_square + kFloor) / 2; }

bool is_clipped(const WindowPlane& plane, int x, int y) {
  const WorkPlane& guide = *plane.guide;
  int clipped = 0;
  for (int row = 0; row < kStrip; row += 2) {
    const int16_t* line = guide.row(std::min((y + row) << plane.subsampling.y, guide.height()));
    for (int column = row / 2; column < kRun; column += 4) {
      const int sample = line[std::min((x + column) << plane.subsampling.x, guide.width())];
      clipped += sample <= kDarkest || sample >= kBrightest ? 1 : 0;
    }
  }
  return clipped > 4;  // Of 16.
}

struct Fits {
  // The adjacent and the farther neighbour that fit best without being the same. May be null.
  std::array<const int16_t*, 2> best{};
  size_t same = 0;
};

Fits fits_of(const WindowPlane& plane, const Aligner& aligner, int x, int y) {
  Fits fits;
  std::array least = {INT32_MAX, INT32_MAX};
  for (size_t k = 0; k < plane.count; ++k) {
    int sum = 0;
    for (int row = y / kCell; row < (y + kStrip) / kCell; ++row) {
      const CellSums* cells = aligner.mismatch(k).row(row) + x / kCell;
      for (int i = 0; i < kRun / kCell; ++i) sum += cells[i].fine;
    }
    const int far = plane.distances[k] > 1 ? 1 : 0;
    if (sum < kSame * kRun * kStrip / (kCell * kCell)) {
      ++fits.same;
    } else if (sum < least[far]) {
      least[far] = sum;
      fits.best[far] = aligner.strip(k, y) + x;
    }
  }
  return fits;
}

template <size_t kCount>
int64_t squares(const std::array<int16_t, kCount>& values) {
  int sum = 0;
  for (const int16_t value : values) sum += value * value;
  return sum;
}

// One level of Haar's transform, not normalised. Gives the sums of 2x2 squares, and the energy of
// the details across, down and diagonally.
template <size_t kWidth, size_t kCount>
std::array<int16_t, kCount / 4> haar(const std::array<int16_t, kCount>& in, int64_t* energy) {
  std::array<int16_t, kCount / 2> both;
  std::array<int16_t, kCount / 2> fall;
  for (size_t row = 0; row < kCount / 2; row += kWidth) {
    for (size_t x = 0; x < kWidth; ++x) {
      both[row + x] = static_cast<int16_t>(in[2 * row + x] + in[2 * row + kWidth + x]);
      fall[row + x] = static_cast<int16_t>(in[2 * row + x] - in[2 * row + kWidth + x]);
    }
  }
  std::array<std::array<int16_t, kCount / 4>, 4> bands;
  for (size_t i = 0; i < kCount / 4; ++i) {
    bands[0][i] = static_cast<int16_t>(both[2 * i] - both[2 * i + 1]);
    bands[1][i] = static_cast<int16_t>(fall[2 * i] + fall[2 * i + 1]);
    bands[2][i] = static_cast<int16_t>(fall[2 * i] - fall[2 * i + 1]);
    bands[3][i] = static_cast<int16_t>(both[2 * i] + both[2 * i + 1]);
  }
  for (int band = 0; band < 3; ++band) energy[band] = squares(bands[band]);
  return bands[3];
}

}  // namespace

// Of `a`, or of (a - b) / sqrt(2), which has the noise of either.
NoiseSurveyor::Spectrum NoiseSurveyor::spectrum_of(const int16_t* a, const int16_t* b,
                                                   std::ptrdiff_t stride) {
  // Eighths of a code, up to 128 codes: two levels then fit in 16 bits, and their energy in 32.
  constexpr int kEighth = 8;
  constexpr int16_t kLimit = 128 * kEighth - 1;
  static_assert(kCode >> 2 == kEighth);
  std::array<int16_t, kRun> grey;
  grey.fill(128 * kCode);
  std::array<int16_t, kRun * kStrip> samples;
  for (int y = 0; y < kStrip; ++y) {
    const int16_t* other = b != nullptr ? b + y * stride : grey.data();
#pragma GCC unroll 1
    for (int x = 0; x < kRun; ++x) {
      const auto difference =
          static_cast<int16_t>(static_cast<int16_t>(a[y * stride + x] - other[x]) >> 2);
      samples[y * kRun + x] = std::min(std::max<int16_t>(difference, -kLimit), kLimit);
    }
  }
  std::array<int64_t, NoiseSurvey::kBands> bands;
  const auto cells = haar<kRun / 2>(haar<kRun>(samples, bands.data()), bands.data() + 3);
  // In place of the second level's diagonal: how the eight cells differ among themselves.
  const int64_t sum = std::accumulate(cells.begin(), cells.end(), 0);
  bands[5] = (8 * squares(cells) - sum * sum) / 7;
  const float scale = 1.0F / (kRun * kStrip * kEighth * kEighth * (b != nullptr ? 2 : 1));
  Spectrum spectrum;
  for (size_t i = 0; i < bands.size(); ++i)
    spectrum.bands[i] = static_cast<float>(bands[i]) * scale;
  // Each band counts for its share of the spectrum.
  const int64_t total =
      16 * (bands[0] + bands[1] + bands[2]) + 6 * (bands[3] + bands[4]) + 4 * bands[5];
  spectrum.total = static_cast<float>(total) * (scale / 64);
  return spectrum;
}

NoiseSurveyor::Block NoiseSurveyor::examine(const WindowPlane& plane, const Aligner& aligner, int x,
                                            int y) {
  const int16_t* own = plane.centre->row(y) + x;
  const std::ptrdiff_t stride = plane.centre->stride();
  Block block{};
  block.signals[0] = spectrum_of(own, nullptr, stride);
  const Fits fits = fits_of(plane, aligner, x, y);
  const bool frozen = fits.same > kMaxRepeats || (fits.same > 0 && fits.same == plane.count);
  for (int i = 0; i < 2 && !frozen; ++i) {
    Spectrum& spectrum = block.signals[i + 1];
    const int16_t* other = fits.best[i] != nullptr ? fits.best[i] : fits.best[1 - i];
    if (other != nullptr) spectrum = spectrum_of(own, other, stride);
    // Across a cut, the block alone says more.
    if (other == nullptr || spectrum.total > 2 * block.signals[0].total)
      spectrum = block.signals[0];
  }
  Spectrum& near = block.signals[1];
  Spectrum& far = block.signals[2];
  if (far.total > kMaxShared * near.total) far = near;
  if (near.total > 2 * far.total) near = far;
  block.telling = !frozen && block.signals[0].total > 0 && !is_clipped(plane, x, y);
  std::array<int16_t, kRun> steps{};
  for (int row = 0; row < kStrip; ++row, own += stride) {
#pragma GCC unroll 1
    for (int i = 0; i < kRun; ++i) {
      const auto step =
          static_cast<int16_t>(std::max(own[i], own[i - 1]) - std::min(own[i], own[i - 1]));
      // Up to half of kMaxStep, and then down again to nothing.
      steps[i] += std::max<int16_t>(std::min<int16_t>(step, kMaxStep - step), 0);
    }
  }
  for (int i = 0; i < kRun; ++i) block.steps[i % 8] += steps[i];
  return block;
}

void NoiseSurveyor::summarise(int signal, float* levels) {
  ranks_.resize(blocks_.size());
  for (size_t i = 0; i < blocks_.size(); ++i) {
    ranks_[i] = uint64_t{std::bit_cast<uint32_t>(blocks_[i].signals[signal].total)} << 32 | i;
  }
  std::sort(ranks_.begin(), ranks_.end());
  const auto at = [&](size_t rank) -> const Spectrum& {
    return blocks_[ranks_[rank] & UINT32_MAX].signals[signal];
  };
  const auto rank_of = [&](size_t percent) { return ranks_.size() * percent / 100; };
  // The very quietest are left out: they lie partly on a bar or a caption.
  const size_t first = rank_of(8);
  const size_t last = rank_of(35);
  Spectrum quiet{};
  for (size_t rank = first; rank <= last; ++rank) {
    for (int i = 0; i < NoiseSurvey::kBands; ++i) quiet.bands[i] += at(rank).bands[i];
    quiet.total += at(rank).total;
  }
  const auto count = static_cast<float>(last - first + 1);
  for (const float band : quiet.bands) *levels++ = level_of(band / count);
  *levels++ = level_of(quiet.total / count);
  *levels++ = level_of(at(rank_of(55)).total);
  *levels = level_of(at(rank_of(85)).total);
}

void NoiseSurvey::count_neighbours(const WindowPlane& plane) {
  traits[4] = static_cast<float>(plane.count) / kMaxNeighbours;
}

NoiseSurvey NoiseSurveyor::survey(const WindowPlane& plane, PerSlot<Aligner>& aligners,
                                  const Workers& workers) {
  const int columns = plane.centre->width() / kRun;
  const int rows = plane.centre->height() / kStrip;
  const int wanted = plane.chroma ? kMaxColourBlocks : kMaxBlocks;
  const int strips = std::min(rows, std::max(divide_up(wanted, columns), kMinStrips));
  const int across = std::min(columns, divide_up(wanted, strips));
  blocks_.resize(static_cast<size_t>(strips) * across);
  workers.run(strips, [&](int strip, int slot) {
    const int y = (2 * strip + 1) * rows / (2 * strips) * kStrip;
    aligners[slot].align(plane, y, y + kStrip);
    for (int i = 0; i < across; ++i) {
      // Each strip's are a little further along, so that the blocks do not stand in columns.
      const int column = (i * strips + strip) * columns / (strips * across);
      blocks_[strip * across + i] = examine(plane, aligners[slot], column * kRun, y);
    }
  });
  const auto telling = static_cast<size_t>(std::ranges::count_if(blocks_, &Block::telling));
  const float share = static_cast<float>(telling) / static_cast<float>(blocks_.size());
  if (telling * kMinTellingOneIn >= blocks_.size()) {
    std::erase_if(blocks_, [](const Block& block) { return !block.telling; });
  }

  NoiseSurvey survey;
  for (int signal = 0; signal < NoiseSurvey::kSignals; ++signal) {
    summarise(signal, &survey.levels[signal * NoiseSurvey::kLevelsEach]);
  }
  std::array<int, 8> steps;
  steps.fill(kCode * static_cast<int>(blocks_.size()));
  for (const Block& block : blocks_) {
    for (size_t i = 0; i < steps.size(); ++i) steps[i] += block.steps[i];
  }
  std::ranges::sort(steps);
  const float blockiness = static_cast<float>(steps[7]) / static_cast<float>(steps[4]) - 1;
  const bool far = plane.count > 0 && plane.distances[plane.count - 1] > 1;
  survey.traits = {std::min(4 * blockiness, 3.0F),
                   share,
                   plane.count > 0 ? 1.0F : 0.0F,
                   far ? 1.0F : 0.0F,
                   static_cast<float>(plane.count) / kMaxNeighbours,
                   plane.chroma ? 1.0F : 0.0F};
  return survey;
}

}  // namespace scanline::cleaning
