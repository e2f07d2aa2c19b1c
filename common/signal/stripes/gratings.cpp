#include "common/signal/stripes/gratings.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>

#include "common/base/errors.h"
#include "common/engines/taps/design.h"
#include "common/engines/taps/rows.h"

namespace scanline {
namespace {

using std::numbers::pi;

constexpr size_t kMaxHarmonics = 16;
constexpr double kKellRatio = 1.5;
constexpr double kHighestCarrier = 0.4;  // Nearer 1/2, a carrier meets its own alias.

// The square wave's odd harmonics through a Gaussian aperture. Those from half the sampling rate
// up are left out, or the third would fall on the carrier.
std::vector<double> amplitudes(double frequency, double aperture) {
  std::vector<double> series;
  for (int n = 1; n * frequency < 0.499 && series.size() < kMaxHarmonics; n += 2) {
    series.push_back((n % 4 == 1 ? 2 : -2) / (pi * n) * gaussian_gain(aperture, n * frequency));
  }
  return series;
}

// The smallest aperture with which that series stays within `swing` of its mean.
double focused_aperture(double frequency, double swing) {
  constexpr int kPoints = 128;
  const auto overshoots = [&](double aperture) {
    const std::vector<double> series = amplitudes(frequency, aperture);
    for (int point = 0; point < kPoints; ++point) {
      double sum = 0;
      for (size_t n = 0; n < series.size(); ++n) {
        sum += series[n] * std::cos((2.0 * n + 1) * point * pi / (2 * kPoints));
      }
      if (sum > swing * (series.size() == 1 ? 1 : 1.002)) return true;
    }
    return false;
  };
  double small = 0;
  double large = 0.25 / frequency;
  for (int round = 0; round < 24; ++round) {
    const double middle = (small + large) / 2;
    (overshoots(middle) ? small : large) = middle;
  }
  return large;
}

void check(const StripeGeometry& geometry, int width) {
  if (geometry.layout == StripeLayout::kSymmetric && std::abs(geometry.phase_step - 90) > 89) {
    throw SettingError("phase-step",
                       "at 0 or 180 degrees red and blue cannot be told apart; "
                       "use 1 to 179");
  }
  const double ratio = geometry.layout == StripeLayout::kKell ? kKellRatio : 1;
  const int fewest = divide_up(width, Gratings::kLongestPeriod);
  const auto most = static_cast<int>(width * kHighestCarrier / ratio + 1e-6);
  if (geometry.stripes == 0 || (geometry.stripes >= fewest && geometry.stripes <= most)) return;
  const std::string range = std::to_string(fewest) + " to " + std::to_string(most) + ", or ";
  throw SettingError("stripes", "a picture " + std::to_string(width) + " wide cannot carry " +
                                    std::to_string(geometry.stripes) + " pairs; use " +
                                    (most >= fewest ? range : "") + "0 for automatic");
}

}  // namespace

Gratings::Gratings(const StripeGeometry& geometry, int width)
    : geometry_(geometry), width_(width), ones_(width, 1) {
  check(geometry, width);
  const double f = geometry.stripes == 0 ? 0.25 : 1.0 * geometry.stripes / width;
  const double step = geometry.phase_step * pi / 180;
  switch (geometry.layout) {
    case StripeLayout::kSymmetric:
      gratings_ = {{{f, -step}, {}, {f, step}}};
      break;
    case StripeLayout::kTilted:
    case StripeLayout::kChecker:
      gratings_ = {{{f, 0}, {}, {f, pi}}};
      break;
    case StripeLayout::kThree:
      gratings_ = {{{f, -2 * pi / 3}, {f, 0}, {f, 2 * pi / 3}}};
      break;
    case StripeLayout::kKell:
      gratings_ = {{{f, 0}, {}, {kKellRatio * f, 0}}};
      break;
  }
  // Where the stripes coincide, white may peak at 3/2 of its mean: that is the signal's headroom.
  const double swing = white() / 2 / (gratings_[kGreen].striped() ? 3 : 2);
  const double aperture =
      std::max(focused_aperture(f, swing), focused_aperture(gratings_[kBlue].frequency, swing));
  for (Grating& grating : gratings_) {
    if (!grating.striped()) continue;
    grating.amplitudes = amplitudes(grating.frequency, aperture);
    for (size_t n = 0; n < grating.amplitudes.size(); ++n) {
      grating.harmonics.emplace_back((2.0 * n + 1) * grating.frequency, width, 0);
    }
  }
}

std::vector<double> Gratings::spectrum() const {
  std::vector<double> lines;
  for (const Grating& grating : gratings_) {
    for (size_t n = 0; n < grating.amplitudes.size(); ++n) {
      lines.push_back((2.0 * n + 1) * grating.frequency);
    }
  }
  std::sort(lines.begin(), lines.end());
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  return lines;
}

CarrierExtender Gratings::extender(int margin) const {
  return {spectrum(), static_cast<int>(std::ceil(2 * repeat())), width_, margin};
}

// cos(a + b) = cos a cos b - sin a sin b, with a along the line and b the line's own phase.
void Gratings::synthesise(float* out, const Grating& grating, int line, float gain,
                          float level) const {
  std::array<Tap<float>, 2 * kMaxHarmonics + 1> taps;
  size_t count = 0;
  for (size_t n = 0; n < grating.amplitudes.size(); ++n) {
    const double phase = (2.0 * n + 1) * line * grating.step;
    const double size = gain * grating.amplitudes[n];
    taps[count++] = {grating.harmonics[n].cosine(), static_cast<float>(size * std::cos(phase))};
    taps[count++] = {grating.harmonics[n].sine(), static_cast<float>(-size * std::sin(phase))};
  }
  if (level != 0) taps[count++] = {ones_.data(), level};
  mix_rows(out, std::span(taps).first(count), width_);
}

void Gratings::ripple(float* out, int primary, int line, float gain) const {
  synthesise(out, gratings_[primary], line, gain, 0);
}

void Gratings::transmission(float* out, int primary, int line) const {
  synthesise(out, gratings_[primary], line, 1, gratings_[primary].mean());
}

}  // namespace scanline
