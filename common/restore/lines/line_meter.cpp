#include "common/restore/lines/line_meter.h"

#include <cmath>

namespace scanline::lines {
namespace {

constexpr float kPlausible = 6;  // Variances, by which a bar may miss what is expected.
// Medians pass over the worst lines, and to smooth too little costs less than to smooth too much.
constexpr float kMargin = 1.5F;
// Of the errors' variance. Where the bars leave less, the picture has nothing to add.
constexpr float kMaxUnknown = 0.12F;

// The two bars' word, where they agree. Where they do not, one has a shadow beside it or a dropout
// on it, and the nearer to `expected` counts for more.
Witness joined(Witness left, Witness right, Belief expected) {
  Pool pool;
  const float apart = left.offset - right.offset;
  const bool agree = left.weight > 0 && right.weight > 0 &&
                     apart * apart * left.weight * right.weight < 4 * (left.weight + right.weight);
  for (const Witness side : {left, right}) {
    const float miss = (side.offset - expected.offset) * (side.offset - expected.offset);
    const float surprise = miss * side.weight / (1 + side.weight * expected.variance) / kPlausible;
    pool.add(side.offset, agree ? side.weight : side.weight / (1 + surprise * surprise * surprise));
  }
  return pool.mean();
}

}  // namespace

float LineMeter::measure(const FrameWindow& window, const LineParams& params,
                         const Workers& workers) {
  views_.open(window, Split::kFields, workers);
  picture_.open(views_, workers);
  if (views_.too_small()) return 0;
  int first = 0;
  int last = 0;
  while (views_.has(first - 1)) --first;
  while (views_.has(last + 1)) ++last;
  bars_.open(views_, first, last);

  const int height = views_.format().height;
  errors_.assign(height, {});
  float squares = 0;
  for (int index = 0; index < views_.in_current(); ++index) {
    if (!measure_field(index, params)) continue;
    for (int y = views_[index].rows == motion::Rows::kOdd ? 1 : 0; y < height; y += 2) {
      errors_[y] = {offsets_[y / 2], stretches_[y / 2]};
      squares += offsets_[y / 2] * offsets_[y / 2];
    }
  }
  return std::sqrt(squares / (views_.in_current() * views_.height()));
}

bool LineMeter::measure_field(int index, const LineParams& params) {
  const float stretch = stretch_wobble(index);
  float wobble = bars_.wobble(index);
  if (stretch > 0) {
    const float sides =
        (bars_.roughness(index, kLeftSide) + bars_.roughness(index, kRightSide)) / 2;
    wobble = std::max({wobble, sides - stretch / 4, kMinWobble});
  }
  const bool by_bars = wobble >= kMinWobble;
  if (!by_bars) wobble = picture_.wobble(index);
  if (wobble < kMinWobble) return false;
  wobble *= kMargin;
  for (const Side side : {kLeftSide, kRightSide}) {
    bars_.read(index, side, sides_[side]);
    constexpr float kMinRoughness = 0.25F;
    if (!by_bars && bars_.roughness(index, side) < kMinRoughness * wobble) {
      std::ranges::fill(sides_[side], Witness{});
    }
  }
  find_stretch(stretch);
  const float unknown = read_bars(wobble);
  if (!by_bars || (!params.fast && unknown > kMaxUnknown)) {
    picture_.read(index, wobble, evidence_);
    const float shift = params.film ? 0 : picture_.shift(index, wobble);
    for (Belief& line : beliefs_) line.offset += unknown * shift;
    allow_for_shake(beliefs_, evidence_);
  }
  settle(wobble);
  return true;
}

// Detail beside the bars also changes the distance between them, so the picture must agree.
float LineMeter::stretch_wobble(int index) {
  constexpr float kMinStretch = 0.5F * 0.5F / kVariancePerWobble;
  const float wobble = bars_.edges(index).stretch;
  if (wobble < kMinStretch) return 0;
  agreement_.start(kKinkLag);
  for (int from = index - 2; from < index + 2; ++from) {
    if (!views_.has(from) || !views_.has(from + 1)) continue;
    const std::vector<Witness>& by_picture = picture_.match(from).uneven_kinks;
    const std::vector<Witness>& earlier = bars_.edges(from).lengths;
    const std::vector<Witness>& later = bars_.edges(from + 1).lengths;
    for (int y = kKinkLag; y + kKinkLag < views_.height(); ++y) {
      const auto kink_of = [y](const std::vector<Witness>& lines) {
        return kink(lines[y - kKinkLag], lines[y], lines[y + kKinkLag]);
      };
      // The middles of the halves are half as far apart as the bars.
      const Witness by_bars = difference(kink_of(later), kink_of(earlier));
      agreement_.add({by_bars.offset / 2, by_bars.weight * 4}, by_picture[y]);
    }
  }
  return agreement_.wobble() > 0 ? wobble : 0;
}

// A line that is stretched puts its bars further apart. What is left of them is its middle's error.
void LineMeter::find_stretch(float wobble) {
  stretches_.assign(views_.height(), 0);
  if (wobble == 0) return;
  evidence_.assign(views_.height(), {});
  for (size_t y = 0; y < evidence_.size(); ++y) {
    evidence_[y].direct = difference(sides_[kRightSide][y], sides_[kLeftSide][y]);
  }
  smoother_.solve(evidence_, wobble, stretches_);
  for (size_t y = 0; y < evidence_.size(); ++y) {
    sides_[kLeftSide][y].offset += stretches_[y] / 2;
    sides_[kRightSide][y].offset -= stretches_[y] / 2;
  }
}

// Gives the share of the errors' variance that they leave unknown.
float LineMeter::read_bars(float wobble) {
  const int height = views_.height();
  evidence_.assign(height, {});
  beliefs_.resize(height);
  float unknown = 0;
  for (int y = 0; y < height; ++y) {
    const float prior = wobble * kVariancePerWobble * bend_at(y);
    const Witness bars = joined(sides_[kLeftSide][y], sides_[kRightSide][y], {0, prior});
    evidence_[y].direct = bars;
    const float variance = 1 / (bars.weight + 1 / prior);
    beliefs_[y] = {variance * bars.weight * bars.offset, variance};
    unknown += variance / prior;
  }
  return unknown / height;
}

// Each round doubts the evidence that the last one could not fit.
void LineMeter::settle(float wobble) {
  for (int round = 0; round < 2; ++round) {
    smoother_.solve(evidence_, wobble, offsets_);
    for (size_t y = 0; y < evidence_.size(); ++y) {
      evidence_[y].direct =
          joined(sides_[kLeftSide][y], sides_[kRightSide][y], {offsets_[y], wobble / 2});
    }
  }
  smoother_.solve(evidence_, wobble, offsets_);
}

}  // namespace scanline::lines
