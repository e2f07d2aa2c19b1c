#include "common/restore/colour/colour_meter.h"

#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

#include "common/measure/slow_reading.h"
#include "common/restore/colour/patches.h"

namespace scanline::colour {
namespace {

constexpr int kPooled = 4;  // Lines that share one ratio of colour to luma.
// In codes squared for a sample. Luma's gradient explains nothing if it is no more than noise.
constexpr float kLumaFloor = 0.5F;
constexpr float kMinEvidence = 200;  // About two patches with an edge of 10 codes.

// Each ramp goes from no repair to the whole of it. The first two are of the share of colour's
// edges that luma explains; a shift with no smear has no other witness, and needs more.
constexpr std::array kAgreement = {std::array{0.01, 0.03}, std::array{0.01, 0.03}};
constexpr std::array kLoneAgreement = {0.11, 0.16};
// How many times better than sound colour the fault fits. Sound pictures reach the first.
constexpr std::array kSmearGain = {1.25, 1.6};
constexpr std::array kShiftGain = {1.1, 1.25};
// In luma samples. 4:2:0 reads up to the first of each.
constexpr std::array kSmearSize = {2.2, 2.8};
constexpr std::array kShiftSize = {0.8, 1.2};
// Or colour's edges are wide along the line, and wider than they are down the picture.
constexpr std::array kWidth = {0.42, 0.55};
constexpr std::array kExcessWidth = {0.12, 0.25};
constexpr size_t kSoundSmears = 3;
// Down the picture, a deck takes the mean of two lines for each copy. More is chance.
constexpr double kMaxSmearDown = 3;
// A shift of this many samples or rows needs twice the score of none.
constexpr std::array kUnlikelyShift = {50.0F, 25.0F};

double along(const std::array<double, 2>& ends, double value) {
  return ramp(value, ends[0], ends[1]);
}

using Lanes = std::array<float, kCore>;
// The compiler's own vectors, which it keeps in registers.
using Quad = float __attribute__((vector_size(kPooled * sizeof(float))));

Quad quad_at(const float* samples) {
  Quad quad;
  std::memcpy(&quad, samples, sizeof quad);
  return quad;
}

// Weights from -reach to reach, for a Gaussian that is moved by `shift`.
struct Blur {
  Blur(float smear, float shift, int most)
      : first(std::max(-most, static_cast<int>(std::floor(-shift - 2.5F * smear)))),
        last(std::min(most, static_cast<int>(std::ceil(-shift + 2.5F * smear)))) {
    float sum = 0;
    for (int i = first; i <= last; ++i) {
      const float far = (static_cast<float>(i) + shift) / smear;
      sum += weights[i - first] = std::exp(-far * far / 2);
    }
    for (float& weight : weights) weight /= sum;
  }

  // Of kCore samples side by side, over those that are `pitch` apart.
  Lanes of(const float* samples, std::ptrdiff_t pitch) const {
    std::array<Quad, kCore / kPooled> sums{};
    for (int i = first; i <= last; ++i) {
      for (int x = 0; x < kCore; x += kPooled)
        sums[x / kPooled] += weights[i - first] * quad_at(samples + i * pitch + x);
    }
    return std::bit_cast<Lanes>(sums);
  }

  int first;
  int last;
  std::array<float, 2 * kMargin + 1> weights{};
};

// Scores every smear and shift down the patch's columns. Returns the most that a score could be.
float score_down(const Patch& patch, const Blur& across, ColourMeter::Scores& scores) {
  static const auto kBlurs = [] {
    std::vector<Blur> blurs;
    blurs.reserve(ColourMeter::kSmears.size());
    for (const float smear : ColourMeter::kSmears)
      blurs.emplace_back(smear, 0, kMargin - kMaxShift);
    return blurs;
  }();
  constexpr int kRows = kCore - 2;
  std::array<std::array<Lanes, kRows>, 2> colour;
  std::array<float, kCore / kPooled> energies{};
  for (int p = 0; p < 2; ++p) {
    for (int y = 0; y < kRows; ++y) {
      for (int x = 0; x < kCore; ++x) {
        const float slope = patch.colour[p][(y + 2) * kCore + x] - patch.colour[p][y * kCore + x];
        colour[p][y][x] = slope;
        energies[x / kPooled] += slope * slope;
      }
    }
  }
  std::array<float, kSide * kCore> luma;
  for (int y = 0; y < kSide; ++y)
    std::ranges::copy(across.of(&patch.luma[y * kSide + kMargin], 1), &luma[y * kCore]);

  for (size_t smear = 0; smear < kBlurs.size(); ++smear) {
    std::array<Lanes, kCore + 2 * kMaxShift> slopes;
    for (int y = 0; y < std::ssize(slopes); ++y)
      slopes[y] = kBlurs[smear].of(&luma[(kMargin - kMaxShift + y) * kCore], kCore);
    for (int y = 0; y + 2 < std::ssize(slopes); ++y) {
      for (int x = 0; x < kCore; ++x) slopes[y][x] = slopes[y + 2][x] - slopes[y][x];
    }
    for (int shift = -kMaxShift; shift <= kMaxShift; ++shift) {
      for (size_t group = 0; group < energies.size(); ++group) {
        std::array<Quad, 3> sums{};
        const size_t x = group * kPooled;
        for (int y = 0; y < kRows; ++y) {
          const Quad slope = quad_at(&slopes[y + kMaxShift - shift][x]);
          sums[0] += slope * quad_at(&colour[0][y][x]);
          sums[1] += slope * quad_at(&colour[1][y][x]);
          sums[2] += slope * slope;
        }
        const auto pooled = [](Quad quad) { return (quad[0] + quad[1]) + (quad[2] + quad[3]); };
        const float cb = pooled(sums[0]);
        const float cr = pooled(sums[1]);
        const float share = (cb * cb + cr * cr) / (pooled(sums[2]) + kLumaFloor * kRows * kPooled) /
                            (energies[group] + 1);
        // A high power, so that a few clean edges count for more than many chance likenesses.
        scores[smear][shift + kMaxShift] += share * share * share * std::sqrt(energies[group]);
      }
    }
  }
  float most = 0;
  for (const float energy : energies) most += std::sqrt(energy);
  return most;
}

// Where a parabola through three scores peaks, from the middle one.
float vertex(float before, float at, float after) {
  const float curve = 2 * at - before - after;
  return curve > 0 ? (after - before) / (2 * curve) : 0;
}

}  // namespace

void ColourMeter::add(const Frame& frame) {
  const Patches patches(frame, frames_);
  if (patches.pitch() != pitch_) forget();
  pitch_ = patches.pitch();
  // The first answers are only for the other axis to start from.
  const int rounds = totals_[0] < kMinEvidence ? 2 : 1;
  for (int round = 0; round < rounds; ++round) {
    for (const int axis : {0, 1}) {
      const Peak other = peak(weighed(1 - axis, true));
      const Blur across(other.smear, other.shift, kMargin);
      if (round > 0) {
        scores_[axis] = {};
        totals_[axis] = 0;
        lines_[axis].fade(0);
      }
      lines_[axis].add(patches, axis, static_cast<int>(std::lround(other.shift)), frames_);
      for (int index = 0; index < patches.count(); ++index) {
        totals_[axis] += score_down(patches.read(index, axis == 0), across, scores_[axis]);
      }
    }
  }
  ++frames_;
}

void ColourMeter::fade(float share) {
  for (EdgeLines& lines : lines_) lines.fade(share);
  for (float& total : totals_) total *= share;
  for (Scores& scores : scores_) {
    for (auto& row : scores) {
      for (float& score : row) score *= share;
    }
  }
}

// As shares of the total. Smooth luma fits anything a little, at any shift, and some of that goes.
ColourMeter::Scores ColourMeter::weighed(int axis, bool with_lines) const {
  Scores scores = scores_[axis];
  for (auto& row : scores) {
    const float chance = std::ranges::min(row) / 2;
    for (int shift = -kMaxShift; shift <= kMaxShift; ++shift) {
      const float far = static_cast<float>(shift * pitch_[axis]) / kUnlikelyShift[axis];
      float& score = row[shift + kMaxShift];
      score = (score - chance) / (totals_[axis] + kMinEvidence);
      if (with_lines) score += lines_[axis].agreement(shift);
      score /= 1 + far * far;
    }
  }
  return scores;
}

// The best shift differs a little from one smear to the next, so each has its own.
ColourMeter::Peak ColourMeter::peak(const Scores& scores) {
  std::array<Peak, kSmears.size()> peaks;
  for (size_t i = 0; i < peaks.size(); ++i) {
    const auto& row = scores[i];
    const auto best = std::max_element(row.begin() + 1, row.end() - 1);
    const float offset = std::clamp(vertex(best[-1], best[0], best[1]), -1.0F, 1.0F);
    peaks[i] = {static_cast<float>(best - row.begin() - kMaxShift) + offset, kSmears[i],
                best[0] + offset * (best[1] - best[-1]) / 4};
  }
  const auto best = std::ranges::max_element(peaks, {}, &Peak::score);
  if (best->score == 0) return {.smear = kSmears[0]};
  if (best == peaks.begin() || best == peaks.end() - 1) return *best;
  const float offset = vertex(best[-1].score, best->score, best[1].score);
  const Peak& next = best[offset > 0 ? 1 : -1];
  return {std::lerp(best->shift, next.shift, std::abs(offset)),
          std::lerp(best->smear, next.smear, std::abs(offset)), best->score};
}

Fault ColourMeter::reading() const {
  Fault fault;
  for (const int axis : {0, 1}) {
    const Scores scores = weighed(axis, false);
    const Peak found = peak(scores);
    const auto gain_over_unshifted = [&](size_t smears) {
      float best = 1e-6F;
      for (size_t i = 0; i < smears; ++i) best = std::max(best, scores[i][kMaxShift]);
      return found.score / best;
    };
    const double sure = along(kAgreement[axis], found.score);
    const double shift = static_cast<double>(peak(weighed(axis, true)).shift) * pitch_[axis];
    fault.smear[axis] = sure * found.smear * pitch_[axis];
    if (axis == 0) {
      const float width = lines_[0].width();
      fault.amount = std::max(
          std::min(along(kSmearGain, gain_over_unshifted(kSoundSmears)),
                   along(kSmearSize, fault.smear[0])),
          std::min({sure, along(kWidth, width), along(kExcessWidth, width - lines_[1].width())}));
    }
    const double alone =
        std::min({along(kLoneAgreement, found.score), along(kShiftSize, std::abs(shift)),
                  along(kShiftGain, gain_over_unshifted(kSmears.size()))});
    // Half a shift is of little use, so it comes in before the rest.
    fault.shift[axis] = shift * std::max(std::min(3 * sure * fault.amount, 1.0), alone);
  }
  fault.smear[1] = std::min(fault.smear[1], kMaxSmearDown);
  return fault;
}

}  // namespace scanline::colour
