#include "common/signal/dots/dot_line.h"

#include <cmath>
#include <numbers>

#include "common/engines/taps/design.h"

namespace scanline {
namespace {

constexpr double kLineMicroseconds = 52.6;
constexpr double kChannelMegahertz = 4.2;
constexpr double kFastRate = 3.5;  // From here up, the bands are those of Fig. 8.
constexpr double kHeadroom = 0.5;  // Above white and below black.

// (Rd, Gd, Bd) to (M, I, Q), and back.
constexpr double kSine = std::numbers::sqrt3 / 2;
const Matrix3 kCommutator =
    Matrix3::of({0.5, 0.5, 0.5}, {-0.5, 1, -0.5}, {kSine, 0, -kSine}) * (2.0 / 3);
const Matrix3 kDistributor = Matrix3::of({1, -0.5, kSine}, {1, 1, 0}, {1, -0.5, -kSine});

// Gains for M and for the carrier that put white at 1 and keep every flat colour within the
// signal's range. Both are 1 for any scheme that leaves white as white and only dilutes.
std::pair<double, double> levels(const Matrix3& to_signal) {
  std::array<Triple, 8> corners;
  double reach = 0;  // Of M, where 1 uses half the headroom.
  for (int i = 0; i < 8; ++i) {
    corners[i] = to_signal * Triple{1.0 * (i & 1), 1.0 * (i >> 1 & 1), 1.0 * (i >> 2)};
    reach =
        std::max({reach, corners[i][0] / (1 + kHeadroom / 2), -corners[i][0] / (kHeadroom / 2)});
  }
  const double mean_gain = 1 / std::max(corners[7][0], reach);
  double carrier_gain = mean_gain;
  for (const auto& [m, i, q] : corners) {
    const double room = 0.5 + kHeadroom - std::abs(m * mean_gain - 0.5);
    if (std::hypot(i, q) * carrier_gain > room) carrier_gain = room / std::hypot(i, q);
  }
  return {mean_gain, carrier_gain};
}

Matrix3 diagonal(double mean, double carrier) {
  return Matrix3::of({mean, 0, 0}, {0, carrier, 0}, {0, 0, carrier});
}

}  // namespace

DotLine::DotLine(const DotParams& params, int width)
    : params_(params),
      width_(width),
      margin_(cycles(2.4)),
      carrier_(frequency(), width, 2 * margin_) {
  const Dilution dilution(params);
  const auto [mean_gain, carrier_gain] = levels(kCommutator * dilution.dilute);
  from_rgb_ = diagonal(mean_gain, carrier_gain) * kCommutator * dilution.dilute;
  to_rgb_ = dilution.intensify * kDistributor * diagonal(1 / mean_gain, 1 / carrier_gain);
}

double DotLine::per_sample(double megahertz) const {
  return megahertz * kLineMicroseconds / width_;
}

// As at the slower of the patent's rates at least, so that the bands are as sharp at the faster.
// filter_row() takes three pairs of taps, and then four more in two passes.
int DotLine::cycles(double count) const {
  const double period = 1 / per_sample(std::min(params_.rate, 2.8));
  return round_up(static_cast<int>(count * period) + 1, 4) - 1;
}

// The second field starts an odd number of lines after the first, and so does the next frame.
float DotLine::sign(const Frame& frame, int y) const {
  const int64_t line = frame.number + (frame.interlaced() ? y / 2 + y % 2 : y);
  return params_.dot_interlace && line % 2 != 0 ? -1 : 1;
}

bool DotLine::highs_end_below_rate() const { return params_.rate >= kFastRate; }

std::vector<float> DotLine::channel() const {
  const std::array carrier = {FixedGain{frequency(), 1}};
  const double edge = std::max(kChannelMegahertz, params_.rate + 0.4);
  return design_low_pass(per_sample(edge), cycles(1.6), carrier);
}

// The nulls keep a flat colour flat in the receiver, where the commutator makes ripples of it.
std::vector<float> DotLine::lows() const {
  const std::array ripples = {FixedGain{frequency(), 0}, FixedGain{2 * frequency(), 0}};
  const double share = params_.highs == Highs::kNone ? 0.8 : highs_end_below_rate() ? 2 / 3.8 : 0.5;
  return design_low_pass(share * frequency(), cycles(params_.highs == Highs::kNone ? 2.4 : 1.6),
                         ripples);
}

std::vector<float> DotLine::whole_band(bool trap) const {
  const std::array dots = {FixedGain{frequency(), 0}};
  if (highs_end_below_rate()) return design_low_pass(0.88 * frequency(), margin_, dots);
  return trap ? design_low_pass(0.5, margin_, dots) : std::vector<float>{1};
}

std::vector<float> subtract_taps(std::vector<float> a, const std::vector<float>& b) {
  a.resize(std::max(a.size(), b.size()));
  for (size_t k = 0; k < b.size(); ++k) a[k] -= b[k];
  return a;
}

}  // namespace scanline
