#include "common/composite/raster.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/composite/multiburst.h"
#include "common/engines/taps/rows.h"

namespace scanline {
namespace {

using std::numbers::pi;

// SMPTE 170M and ITU-R BT.1700. Times are in microseconds, and rises from 10 % to 90 %.
struct Timing {
  double sync_depth;  // As a fraction of blanking to white.
  double sync_rise;
  double blanking_rise;
  double equalising;
  double broad;
  double burst_start;
  int burst_cycles;
  double half_picture_end;
};
constexpr Timing k525 = {0.4, 0.14, 0.14, 2.3, 27.1, 5.308, 9, 30.59};
constexpr Timing k625 = {3.0 / 7, 0.2, 0.3, 2.35, 27.3, 5.6, 10, 30.35};
constexpr double kSyncWidth = 4.7;
constexpr double kBurstRise = 0.3;
constexpr double kHalfPictureStart = 42.5;

// A raised-cosine edge spends this fraction of its length between 10 % and 90 %.
constexpr double kRiseFraction = 0.5903;

// 1 between `start` and `end`, which are its half-amplitude points.
double gate(double time, double start, double end, double rise) {
  const double inside = std::min(time - start, end - time) * kRiseFraction / rise;
  return 0.5 + 0.5 * std::sin(pi * std::clamp(inside, -0.5, 0.5));
}

double test_line(const Multiburst& test, double time) {
  constexpr double kRise = 0.2;
  double level =
      Multiburst::kPedestal * gate(time, Multiburst::kFlagStart, test.end, kRise) +
      (1 - Multiburst::kPedestal) * gate(time, Multiburst::kFlagStart, Multiburst::kFlagEnd, kRise);
  for (const auto& [megahertz, start, end] : test.packets) {
    level += test.amplitude * gate(time, start, end, kRise) *
             std::sin(2 * pi * megahertz * (time - start));
  }
  return level;
}

}  // namespace

Raster::Raster(System system)
    : format_(CompositeFormat::standard(system)), shapes_(format_.width, kShapes, kMargin) {
  const Timing& timing = format_.has_625_lines() ? k625 : k525;
  const double sample = 1e6 / format_.sample_rate();
  const double cycle = 1e6 / format_.subcarrier_hz();
  const double line = format_.width * sample;
  const double span = format_.white - format_.blanking;
  // The picture's edges slope outside the active samples, which are left whole.
  const double slope = timing.blanking_rise / kRiseFraction / 2;
  const double left = (format_.active_start - format_.standard_zero_h()) * sample - slope;
  const double right = (format_.active_end - 1 - format_.standard_zero_h()) * sample + slope;

  for (int x = -kMargin; x < format_.width + kMargin; ++x) {
    const double time = (x - format_.standard_zero_h()) * sample;
    const auto set = [&](Shape shape, double value) { shapes_.row(shape)[x] = value; };
    const auto dip = [&](double start, double width) {
      return -timing.sync_depth * span * gate(time, start, start + width, timing.sync_rise);
    };
    const double base = format_.blanking + dip(line, timing.equalising);
    set(kSync, base + dip(0, kSyncWidth));
    set(kEqualising, base + dip(0, timing.equalising));
    set(kBroad, base + dip(0, timing.broad));
    set(kMidEqualising, dip(line / 2, timing.equalising));
    set(kMidBroad, dip(line / 2, timing.broad));
    set(kTestLine, span * test_line(multiburst(format_), time));
    set(kBurst, gate(time, timing.burst_start, timing.burst_start + timing.burst_cycles * cycle,
                     kBurstRise));
    set(kWholePicture, gate(time, left, right, timing.blanking_rise));
    set(kLeftHalfPicture, gate(time, left, timing.half_picture_end, timing.blanking_rise));
    set(kRightHalfPicture, gate(time, kHalfPictureStart, right, timing.blanking_rise));
  }
}

double Raster::burst_phase(Subcarrier subcarrier) const {
  return subcarrier.phase + (format_.is_pal() ? subcarrier.v_sign * 0.75 * pi : pi);
}

// A line holds 227.5, 283.7516 or 227.25 cycles, and those sequences repeat after four frames.
Raster::Subcarrier Raster::subcarrier(int64_t frame, int line) const {
  const int count = static_cast<int>(frame & 3) * lines() + line;
  const int alternate = count % 2 == 0 ? 1 : -1;
  const auto radians = [](double degrees) { return std::fmod(degrees, 360) * pi / 180; };
  if (!format_.on_grid()) {
    const double cycles = format_.subcarrier_hz() / format_.line_rate();
    return {radians(360 * cycles * static_cast<double>(frame * lines() + line)),
            format_.is_pal() ? alternate : 1};
  }
  if (format_.system == System::kPal) return {radians(270.576 * count), alternate};
  if (format_.system == System::kPalM) return {radians(237 + 90.0 * count), -alternate};
  return {radians(237 + 180.0 * count), 1};
}

// A field's broad pulses have as many equalising pulses on either side: five, or six.
Raster::Shape Raster::pulse(int half_line) const {
  const int group = format_.has_625_lines() ? 5 : 6;
  const int index = (half_line + (format_.has_625_lines() ? group : 0)) % lines();
  if (index >= 3 * group) return kSync;
  return index / group == 1 ? kBroad : kEqualising;
}

void Raster::draw_pulses(float* out, int line) const {
  const Shape middle = pulse(2 * line + 1);
  const auto& test_rows = multiburst(format_).field_rows;
  const bool test = line == test_rows[0] || line == format_.field_rows + test_rows[1];
  const Shape extra = test ? kTestLine : middle == kBroad ? kMidBroad : kMidEqualising;
  mix_rows(out - kMargin,
           {{shapes_.row(pulse(2 * line)) - kMargin, 1},
            {shapes_.row(extra) - kMargin, test || middle != kSync ? 1.0F : 0.0F}},
           format_.width + 2 * kMargin);
}

// PAL's blanking wanders over two frames, so that each field's first burst has the same phase.
const float* Raster::burst_gate(int64_t frame, int line) const {
  const int n = line + 1;
  const int odd = static_cast<int>(frame & 1);
  bool blanked = n <= 9 || (n >= 264 && n <= 272);
  if (format_.has_625_lines()) {
    blanked = n <= 6 - odd || (n >= 310 + odd && n <= 318 + odd) || n >= 622 + odd;
  } else if (format_.is_pal()) {
    blanked = n <= 11 - odd || (n >= 263 - odd && n <= 273 - odd) || n >= 525 + odd;
  }
  return blanked || format_.system == System::kSecam ? nullptr : shapes_.row(kBurst);
}

const float* Raster::picture_gate(int line) const {
  if (pulse(2 * line + 1) != kSync) return shapes_.row(kLeftHalfPicture);
  const bool line_23 = format_.has_625_lines() && line == 22;
  return shapes_.row(line_23 ? kRightHalfPicture : kWholePicture);
}

}  // namespace scanline
