#include "common/restore/lines/line_match.h"

#include <cmath>

#include "common/measure/quantile.h"

namespace scanline::lines {
namespace {

using motion::kPhases;
using motion::Shift;

constexpr int kBlocksPerSegment = kSegment / kBlockWidth;
constexpr int kMaxWalk = 4;  // Whole samples, that a line may lie from its strip.

// Lucas and Kanade's step. The sums are of four times the slope.
Witness offset_of(const SegmentSums& sums) {
  if (sums.shared <= 0) return {};
  const auto slopes = static_cast<float>(sums.slopes);
  const auto shared = static_cast<float>(sums.shared);
  const float step = 4 * sums.pull / slopes;
  // Neighbouring samples err alike, so a segment counts for fewer than it has.
  constexpr float kSamplesAlike = 4;
  constexpr float kRounding = 0.5F;
  const float error = (sums.errors - step * sums.pull / 4) / kSegment + kRounding;
  const float real = 4 * shared / slopes;  // The share of the slopes that is not noise.
  // A difference over two samples understates the slope of fine detail.
  constexpr float kOvershoot = 1.3F;
  return {step / kOvershoot, real * real * shared / (4 * kSamplesAlike * error)};
}

}  // namespace

void LineMatcher::match(Views& views, int from, LineMatch& out, const Workers& workers) {
  motion_ = &views.step(from);
  const CodePlane& earlier = views.codes(from);
  const CodePlane& later = views.codes(from + 1);
  out.segments = std::max(earlier.width() / kSegment, 1);
  out.cells.resize(static_cast<size_t>(out.segments) * earlier.height());
  scratch_.fit(workers);
  workers.bands(earlier.height(), 4 * kBlockRows, [&](int begin, int end, int slot) {
    for (int top = begin; top < end; top += kBlockRows) {
      match_strip(earlier, later, top, out, scratch_[slot]);
    }
  });
  compare_halves(out, earlier.height());
}

void LineMatcher::match_strip(const CodePlane& from, const CodePlane& to, int top, LineMatch& out,
                              Scratch& scratch) const {
  const int segments = out.segments;
  const int left = (from.width() - segments * kSegment) / 2;
  // A segment moves as one, and a block more is made at either end.
  std::vector<Shift>& shifts = scratch.shifts;
  shifts.resize(segments * kBlocksPerSegment + 2);
  for (int segment = 0; segment < segments; ++segment) {
    const auto node = [&](int sixths) {
      return motion_->near(left + segment * kSegment + sixths * kSegment / 6, top + kBlockRows / 2);
    };
    const Shift a = node(1);
    const Shift b = node(3);
    const Shift c = node(5);
    // Whole samples across, since interpolation would blur one side of the comparison.
    const Shift shift = {(middle_of_three(a.x, b.x, c.x) + kPhases / 2) & -kPhases,
                         middle_of_three(a.y, b.y, c.y)};
    std::fill_n(&shifts[1 + segment * kBlocksPerSegment], kBlocksPerSegment + 1, shift);
  }
  shifts[0] = shifts[1];
  scratch.warped.resize(static_cast<int>(shifts.size()) * kBlockWidth, kBlockRows);
  scratch.sums.resize(segments);
  const Plane<uint8_t> warped = scratch.warped.view();
  warp_blocks(to, left - kBlockWidth, top, shifts.data(), static_cast<int>(shifts.size()),
              warped.data, warped.stride);

  int walk = 0;  // Each line starts from where the one above it ended.
  for (int y = top; y < std::min(top + kBlockRows, from.height()); ++y) {
    LineMatch::Cell* cells = &out.cells[static_cast<size_t>(y) * segments];
    for (int round = 0; round < 3; ++round) {
      compare_segments(from.row(y) + left, warped.row(y - top) + kBlockWidth + walk, segments,
                       scratch.sums.data());
      Pool rest;
      for (int segment = 0; segment < segments; ++segment) {
        const Witness found = offset_of(scratch.sums[segment]);
        const Shift shift = shifts[1 + segment * kBlocksPerSegment];
        // A long step falls short, or overshoots.
        constexpr float kCurvature = 0.075F;
        const float doubt = kCurvature * found.offset * found.offset;
        cells[segment] = {static_cast<float>(shift.x) / kPhases + walk + found.offset,
                          1 / (found.weight + 1 / kUnknownVariance) + doubt * doubt,
                          static_cast<float>(shift.y) / kPhases};
        rest.add(found);
      }
      const float step = rest.mean().offset;
      constexpr float kNearEnough = 0.75F;
      if (std::abs(step) < kNearEnough) break;
      walk = std::clamp(walk + static_cast<int>(step + std::copysign(0.5F, step)), -kMaxWalk,
                        kMaxWalk);
    }
  }
}

void LineMatcher::compare_halves(LineMatch& match, int height) {
  match.uneven_kinks.assign(height, {});
  agreement_.start(kKinkLag);
  for (int y = kKinkLag; y + kKinkLag < height; ++y) {
    const LineMatch::Cell* above = match.line(y - kKinkLag);
    const LineMatch::Cell* line = match.line(y);
    const LineMatch::Cell* below = match.line(y + kKinkLag);
    std::array<Pool, 2> halves;
    for (int s = 0; s < match.segments; ++s) {
      constexpr float kFloor = 0.01F;  // So that no one segment speaks for its half.
      halves[2 * s >= match.segments ? 1 : 0].add(
          line[s].across - (above[s].across + below[s].across) / 2,
          1 / (line[s].variance + (above[s].variance + below[s].variance) / 4 + kFloor));
    }
    agreement_.add(halves[0].mean(), halves[1].mean());
    match.uneven_kinks[y] = difference(halves[1].mean(), halves[0].mean());
  }
  match.wobble = agreement_.wobble();
}

}  // namespace scanline::lines
