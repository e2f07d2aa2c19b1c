#include "common/composite/secam.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "common/engines/taps/design.h"

namespace scanline::secam {
namespace {

using std::numbers::pi;

constexpr int kPorchClearance = 9;  // Samples before the picture, where its edge is not yet felt.

constexpr double kMiddle = (kRest[kBlue] + kRest[kRed]) / 2;
constexpr double kSeparation = kRest[kRed] - kRest[kBlue];
constexpr double kFaintest = 0.05;  // Of the standard amplitude; less is no colour.
constexpr double kMinSpread = 8e3;  // No porch is trusted to be more exact than this.
// The carrier lasts through the porch. The tail of a PAL tape's burst alternates too, but dies.
constexpr double kSteadiness = 0.6;
// What a break in the alternation costs, in nats. A clean porch gives about 190.
constexpr double kSlipCost = 12;

}  // namespace

std::complex<double> bell(double frequency) {
  const double detuning = frequency / kBellCentre - kBellCentre / frequency;
  return std::complex(1.0, kBellSharpness * detuning) / std::complex(1.0, kBellSkirts * detuning);
}

// A low-pass filter at half the rate, moved up by turning over every other tap.
std::vector<float> design_band(double reach, const CompositeFormat& format) {
  const double half_rate = format.sample_rate() / 2;
  std::vector<FixedGain> flat;
  for (const double carrier : {kRest[kBlue], kRest[kBlue] - 230e3}) {
    flat.push_back({(half_rate / 2 - carrier) / half_rate, 1});
  }
  std::vector<float> half = design_low_pass(reach / half_rate, kBandMargin / 2, flat);
  for (size_t k = 1; k < half.size(); k += 2) half[k] = -half[k];
  return half;
}

Extent porch(const CompositeFormat& format) {
  constexpr int kLength = LineFinder::kWindow + LineFinder::kLag;
  return {std::max(format.active_start - kPorchClearance - kLength, 0), kLength};
}

LineFinder::LineFinder(const CompositeFormat& format)
    : format_(format), porches_(format.field_rows), slipped_(format.field_rows) {
  for (int k = 0; k < kWindow; ++k) {
    const double window = std::pow(std::sin(pi * (k + 0.5) / kWindow), 2) * 4 / kWindow;
    taps_[k] = std::polar(window, -2 * pi * kMiddle / format.sample_rate() * k);
  }
}

LineFinder::Porch LineFinder::measure(const uint16_t* row) const {
  const uint16_t* samples = row + porch(format_).start;
  const float level = std::accumulate(samples, samples + kWindow, 0.0F) / kWindow;
  std::complex<float> early;
  std::complex<float> late;
  for (int k = 0; k < kWindow; ++k) {
    early += taps_[k] * (samples[k] - level);
    late += taps_[k] * (samples[k + kLag] - level);
  }
  const double radians_a_hertz = 2 * pi * kLag / format_.sample_rate();
  const double gained = std::arg(late * std::conj(early)) - radians_a_hertz * kMiddle;
  return {kMiddle + std::remainder(gained, 2 * pi) / radians_a_hertz,
          std::min(std::abs(early), std::abs(late)), std::max(std::abs(early), std::abs(late))};
}

// The likeliest sequence, by Viterbi's method. The values are each row's log odds of being red.
void LineFinder::follow_evidence(std::vector<Component>& components) {
  std::array<double, 2> score{};
  for (size_t row = 0; row < values_.size(); ++row) {
    const std::array before = score;
    for (const int now : {kBlue, kRed}) {
      slipped_[row][now] = before[now] - kSlipCost > before[1 - now];
      score[now] = slipped_[row][now] ? before[now] - kSlipCost : before[1 - now];
    }
    score[kRed] += values_[row];
  }
  components.resize(values_.size());
  bool red = score[kRed] > score[kBlue];
  for (size_t row = values_.size(); row-- > 0;) {
    components[row] = red ? kRed : kBlue;
    if (!slipped_[row][components[row]]) red = !red;
  }
}

bool LineFinder::identify(Plane<const uint16_t> field, Lines& lines) {
  for (int row = 0; row < format_.field_rows; ++row) porches_[row] = measure(field.row(row));
  const auto median = [&](const auto& of_row) {
    values_.clear();
    for (int row = format_.first_active_row / 2; row + 2 < format_.end_active_row / 2; ++row) {
      values_.push_back(of_row(&porches_[row]));
    }
    std::nth_element(values_.begin(), values_.begin() + std::ssize(values_) / 2, values_.end());
    return values_[values_.size() / 2];
  };
  const double step = median([](Porch* at) { return std::abs(at[1].frequency - at->frequency); });
  // The median of |a - b| is 0.95 of the standard deviation of each.
  const double spread = median([](Porch* at) { return std::abs(at[2].frequency - at->frequency); });
  const double middle = median([](Porch* at) { return (at->frequency + at[1].frequency) / 2; });
  const double amplitude = median([](Porch* at) {
                             return (at->weaker + at->stronger + at[1].weaker + at[1].stronger) / 4;
                           }) *
                           2 / (std::abs(bell(kRest[kBlue])) + std::abs(bell(kRest[kRed])));
  const bool alternates = std::abs(step - kSeparation) < kSeparation / 3 && step > 2 * spread;
  const bool steady = median([](Porch* at) { return at->weaker - kSteadiness * at->stronger; }) > 0;
  if (!alternates || !steady ||
      amplitude < kFaintest * kCentreAmplitude * (format_.white - format_.blanking)) {
    return false;
  }

  // A porch that is faint, or near neither frequency, is damaged and says nothing.
  const double sigma = std::max(spread, kMinSpread);
  values_.assign(format_.field_rows, 0);
  for (int row = 0; row < format_.field_rows; ++row) {
    const double above = porches_[row].frequency - middle;
    if (porches_[row].weaker > amplitude / 3 &&
        std::abs(std::abs(above) - kSeparation / 2) < 4 * sigma) {
      values_[row] = kSeparation * above / (sigma * sigma);
    }
  }
  follow_evidence(lines.components);
  lines.offset = middle - kMiddle;
  lines.amplitude = amplitude;
  return true;
}

}  // namespace scanline::secam
