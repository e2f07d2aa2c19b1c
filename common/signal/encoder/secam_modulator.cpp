#include "common/signal/encoder/secam_modulator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace scanline {
namespace {

using std::numbers::pi;
using namespace secam;

constexpr double kOnset = 5.6e-6;  // After 0H, at half amplitude.
constexpr double kOnsetLength = 0.8e-6;
constexpr int kBellTaps = 2 * SecamModulator::kMargin + 1;

double ease(double fraction) { return 0.5 - 0.5 * std::cos(pi * std::clamp(fraction, 0.0, 1.0)); }

// The bell, faded out from 1 to 2.5 MHz either side of its centre, by the inverse Fourier
// transform.
std::vector<float> design_bell(const CompositeFormat& format) {
  constexpr int kSteps = 512;
  const double amplitude = kCentreAmplitude * (format.white - format.blanking);
  std::vector<float> taps(kBellTaps);
  for (int step = 0; step < kSteps; ++step) {
    const double cycles = (step + 0.5) / (2 * kSteps);
    const double frequency = cycles * format.sample_rate();
    const std::complex<double> gain =
        amplitude * ease((2.5e6 - std::abs(frequency - kBellCentre)) / 1.5e6) * bell(frequency);
    for (int k = 0; k < kBellTaps; ++k) {
      const int delay = SecamModulator::kMargin - k;
      taps[k] += (gain * std::polar(1.0, 2 * pi * cycles * delay)).real() / kSteps;
    }
  }
  return taps;
}

}  // namespace

SecamModulator::SecamModulator(const CompositeFormat& format)
    : format_(format),
      band_(design_band(kTrapReach, format)),
      bell_(design_bell(format)),
      onset_(format.active_start) {
  for (int x = 0; x < format.active_start; ++x) {
    onset_[x] = ease(0.5 + (x / format.sample_rate() - kOnset) / kOnsetLength);
  }
}

void SecamModulator::trap(float* out, float* luma) const {
  extend_row(luma, format_.width, kMargin);
  filter_row(out, luma, band_, format_.width, 2);
  mix_rows(out, {{out, -1}, {luma, 1}}, format_.width);
}

// (1 + j f / f1) / (1 + j f / 3 f1) = 3 - 2 / (1 + j f / 3 f1), by the trapezoid rule. The phase is
// reversed on every third line and in every other field, which makes the carrier less visible.
void SecamModulator::modulate(float* out, float* colour, int64_t count,
                              const float* picture_gate) const {
  const int width = format_.width;
  const double rate = format_.sample_rate();
  const Component which = component(count);
  const double k = pi * kEmphasisRatio * kEmphasisCorner / rate;
  const int64_t field = 2 * count / 625;
  double cycles = (count % 3 == 2) != (field % 2 != 0) ? 0.5 : 0;
  double slow = 0;
  double last = 0;
  double last_frequency = kRest[which];
  for (int x = -kMargin; x < width + kMargin; ++x) {
    // The last colour is held through the blanking's edge, which would otherwise streak back.
    const int at = std::clamp(x, 0, format_.active_end - 1);
    const double deviation = kDeviation[which] * colour[at] * picture_gate[at];
    slow = ((1 - k) * slow + k * (deviation + last)) / (1 + k);
    last = deviation;
    const double frequency = std::clamp(
        kRest[which] + kEmphasisRatio * deviation - (kEmphasisRatio - 1) * slow, kLowest, kHighest);
    cycles += (frequency + last_frequency) / (2 * rate);
    cycles -= std::floor(cycles);
    last_frequency = frequency;
    out[x] = std::cos(static_cast<float>(2 * pi * cycles));
  }
  std::array<Tap<float>, kBellTaps> taps{};
  for (int tap = 0; tap < kBellTaps; ++tap) taps[tap] = {out + tap - kMargin, bell_[tap]};
  mix_rows(colour, taps, width);

  const int middle = format_.active_start + (format_.active_end - format_.active_start) / 4;
  const bool starts_late = picture_gate[middle] == 0;  // Line 23, whose first half is blank.
  multiply_rows(out, colour, picture_gate, width);
  if (!starts_late) multiply_rows(out, colour, onset_.data(), format_.active_start);
}

}  // namespace scanline
