#include "common/signal/comb/carrier.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "common/composite/burst.h"

namespace scanline {
namespace {

using Phasor = std::complex<float>;

// Rows that have a burst in every system, and on tape, start here and end this far from the last.
constexpr int kFirstBurstRow = 17;
constexpr int kLastRowsWithout = 5;
constexpr double kDegree = std::numbers::pi / 180;

Phasor turn(double radians) { return Phasor(std::polar(1.0, radians)); }

bool within(Phasor value, float degrees) {
  return value.real() > 0 && std::abs(value.imag()) < value.real() * std::tan(degrees * kDegree);
}

// The median of some rows, which dropouts cannot move.
float noise_of(Plane<const uint16_t> field, const CompositeFormat& format) {
  constexpr int kRows = 63;  // Enough for a reading that is steady to 3%.
  const int span = field.height - kLastRowsWithout - kFirstBurstRow;
  std::array<float, kRows> rows;
  for (int i = 0; i < kRows; ++i)
    rows[i] = burst_noise(field.row(kFirstBurstRow + i * span / kRows), format);
  std::ranges::nth_element(rows, rows.begin() + kRows / 2);
  return rows[kRows / 2];
}

}  // namespace

void Carrier::lock(Plane<const uint16_t> field, const CompositeFormat& format) {
  pal_ = format.is_pal();
  line_advance_ = kDegree * (format.has_625_lines() ? 270.576 : pal_ ? 90 : 180);
  bursts_.assign(field.height, {});
  phases_.assign(field.height, 1);
  const int end = field.height - kLastRowsWithout;
  for (int row = kFirstBurstRow; row < end; ++row)
    bursts_[row] = measure_burst(field.row(row), format);

  // Bursts two rows apart have a steady angle between them in any system, and noise has none.
  Phasor agreement;
  for (int row = kFirstBurstRow + 2; row < end; ++row)
    agreement += bursts_[row] * std::conj(bursts_[row - 2]);
  const float amplitude = std::sqrt(std::abs(agreement) / static_cast<float>(end - kFirstBurstRow));
  float power = 0;
  for (const Phasor burst : bursts_) power += std::norm(burst);
  present_ = amplitude > 0.04 * format.nominal_burst() && std::abs(agreement) > 0.3F * power;
  regular_ = false;
  noise_ = 0;
  if (!present_) return;

  noise_ = noise_of(field, format);
  remove_swing();
  Phasor advance;
  for (int row = 1; row < end; ++row) advance += bursts_[row] * std::conj(bursts_[row - 1]);
  regular_ = within(advance * turn(-line_advance_), 20);
  smooth_and_fill(amplitude);
}

// Turns each burst onto the U axis: it lies at 180° in NTSC, and at s 135° in PAL.
void Carrier::remove_swing() {
  float swing = 0;  // From a row with s = 1 to the next, the burst gains a further 90°.
  const Phasor back = turn(-line_advance_);
  for (size_t row = 1; pal_ && row < bursts_.size(); ++row) {
    swing += (bursts_[row] * std::conj(bursts_[row - 1]) * back).imag() * (row % 2 != 0 ? 1 : -1);
  }
  v_parity_ = swing < 0 ? 1 : 0;
  const Phasor to_axis = turn(kDegree * (pal_ ? -135 : 180));
  for (size_t row = 0; row < bursts_.size(); ++row) {
    bursts_[row] *= v_sign(static_cast<int>(row)) > 0 ? to_axis : std::conj(to_axis);
  }
}

// Neighbours that agree are averaged in against noise; a tape's jumps of phase are followed. A row
// whose burst is missing or damaged runs on from the last good one.
void Carrier::smooth_and_fill(float amplitude) {
  const int rows = static_cast<int>(bursts_.size());
  const Phasor advance = turn(line_advance_);
  const auto good = [&](int row) {
    const float power = std::norm(bursts_[row]) / (amplitude * amplitude);
    return power > 0.1F && power < 6;
  };
  int first_good = -1;
  for (int row = 1; row < rows; ++row) {
    phases_[row] = phases_[row - 1] * advance;
    if (!good(row)) continue;
    Phasor sum = 2.0F * bursts_[row];
    for (const Phasor other : {bursts_[row - 1] * advance, bursts_[row + 1] * std::conj(advance)}) {
      if (within(other * std::conj(bursts_[row]), pal_ ? 35 : 12)) sum += other;
    }
    phases_[row] = sum / std::sqrt(std::norm(sum));
    if (first_good < 0) first_good = row;
  }
  for (int row = first_good - 1; row >= 0; --row)
    phases_[row] = phases_[row + 1] * std::conj(advance);
}

bool Carrier::leads_to(const Carrier& other, int rows, int lines) const {
  if (!regular_ || !other.regular_) return false;
  const bool switches = pal_ && lines % 2 != 0;
  if ((v_sign(kFirstBurstRow) != other.v_sign(kFirstBurstRow + rows)) != switches) return false;
  Phasor sum;
  for (int row = kFirstBurstRow; row < std::ssize(phases_) - kLastRowsWithout; ++row) {
    sum += other.phase(row + rows) * std::conj(phase(row));
  }
  return within(sum * turn(-line_advance_ * lines), 15);
}

void fill_cycle(float* out, const std::array<float, 4>& cycle, int first, int count) {
  int filled = std::min(count, 16);
  for (int x = 0; x < filled; ++x) out[x] = cycle[(first + x) & 3];
  for (; filled < count; filled *= 2)
    std::copy_n(out, std::min(filled, count - filled), out + filled);
}

void fill_carrier(float* out, Phasor phasor, int first, int count) {
  fill_cycle(out, {phasor.imag(), phasor.real(), -phasor.imag(), -phasor.real()}, first, count);
}

}  // namespace scanline
