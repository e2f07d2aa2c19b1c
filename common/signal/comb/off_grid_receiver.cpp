// Plain demodulation against each row's burst, with a notch for luma and PAL's delay line.
#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "common/engines/taps/carrier_rows.h"
#include "common/engines/taps/design.h"
#include "common/engines/taps/rows.h"
#include "common/signal/comb/line_receiver.h"

namespace scanline {
namespace {

using std::numbers::pi;
using Phasor = std::complex<float>;

constexpr double kBandwidth = 1.2e6;  // Of U and V, 6 dB down.
constexpr int kRadius = 16;
constexpr float kFaintestBurst = 0.1F;  // Of the standard's.
// Bursts two rows apart keep a steady angle. This much of their power must, or they are noise.
constexpr float kMinAgreement = 0.3F;

class OffGridReceiver final : public LineReceiver {
 public:
  explicit OffGridReceiver(const CompositeFormat& format)
      : format_(format),
        span_(static_cast<float>(format.white - format.black)),
        carrier_(format.subcarrier_hz() / format.sample_rate(), format.width, kLineMargin),
        bursts_(format.field_rows),
        rows_(format.width, kRows, kLineMargin) {
    const double frequency = format.subcarrier_hz() / format.sample_rate();
    const std::array<FixedGain, 2> nulls = {{{frequency, 0}, {2 * frequency, 0}}};
    low_pass_ = design_low_pass(kBandwidth / format.sample_rate(), kRadius, nulls);
    for (auto& plane : products_) plane.resize(format.width, format.field_rows);
  }

  bool receive(const LineField& field) override {
    const int top = std::max(field.first_row, format_.first_active_row / 2);
    const int end = std::min(field.end_row, divide_up(format_.end_active_row, 2));
    for (int row = top; row < end; ++row) demodulate(field, row);
    if (!has_bursts(top, end)) return false;
    for (int row = top; row < end; ++row) {
      if (!format_.separate_chroma) remove_colour(field.yuv[0].row(row), row);
      turn_to_axes(row, top, end);
    }
    // Averaging lines is PAL's delay line, which turns errors of phase into less saturation.
    const float side = format_.is_pal() ? 0.25F : 0;
    for (int row = field.first_row; row < field.end_row; ++row) {
      for (const int axis : {0, 1}) {
        const auto line = [&](int at) { return products_[axis].row(std::clamp(at, top, end - 1)); };
        float* out = field.yuv[1 + axis].row(row);
        std::fill_n(out, format_.width, 0.0F);
        if (row < top || row >= end) continue;
        const int x = format_.active_start;
        mix_rows(
            out + x,
            {{line(row - 1) + x, side}, {line(row) + x, 1 - 2 * side}, {line(row + 1) + x, side}},
            format_.active_end - x);
      }
    }
    return true;
  }

 private:
  enum Row { kSignal, kProduct, kRows };

  // Colour is a sin wx + b cos wx. The products become a and b.
  void demodulate(const LineField& field, int row) {
    const int width = format_.width;
    float* signal = rows_.row(kSignal);
    float* product = rows_.row(kProduct);
    const int zero = format_.separate_chroma ? kSeparateChromaZero : format_.blanking;
    load_row(signal, field.colour.row(row), field.colour.width, {2 / span_, -2 * zero / span_});
    extend_row(signal, field.colour.width, kLineMargin);
    for (const int axis : {0, 1}) {
      multiply_rows(product - kRadius, signal - kRadius,
                    (axis == 0 ? carrier_.sine() : carrier_.cosine()) - kRadius,
                    width + 2 * kRadius);
      filter_row(products_[axis].row(row), product, low_pass_, width);
    }
    const int length = format_.burst_end - format_.burst_start;
    const int begin = format_.burst_start + length / 4;
    Phasor sum;
    for (int x = begin; x < begin + length / 2; ++x) {
      sum += Phasor(products_[0].row(row)[x], products_[1].row(row)[x]);
    }
    bursts_[row] = sum / std::floor(static_cast<float>(length) / 2);
  }

  bool has_bursts(int top, int end) const {
    Phasor agreement;
    float power = 0;
    for (int row = top + 2; row < end; ++row) {
      agreement += bursts_[row] * std::conj(bursts_[row - 2]);
      power += std::norm(bursts_[row]);
    }
    return std::abs(agreement) > kMinAgreement * power &&
           std::abs(agreement) > faintest() * faintest() * static_cast<float>(end - top);
  }

  float faintest() const { return kFaintestBurst * format_.nominal_burst() / span_; }

  void remove_colour(float* luma, int row) {
    float* sine = rows_.row(kSignal);
    float* cosine = rows_.row(kProduct);
    multiply_rows(sine, products_[0].row(row), carrier_.sine(), format_.width);
    multiply_rows(cosine, products_[1].row(row), carrier_.cosine(), format_.width);
    mix_rows(luma, {{luma, 1}, {sine, -1}, {cosine, -1}}, format_.width);
  }

  // PAL's burst swings 90° from row to row, on top of the carrier's own advance. A row where it
  // lies ahead of its neighbours' has V inverted.
  float v_sign(int row, int top, int end) const {
    if (!format_.is_pal()) return 1;
    const double advance = 2 * pi * format_.subcarrier_hz() / format_.line_rate();
    const Phasor back(std::polar(1.0, -advance));
    constexpr int kReach = 4;  // Rows either way that vote.
    float swing = 0;
    for (int at = std::max(row - kReach, top + 1); at < std::min(row + kReach + 1, end); ++at) {
      const float gained = (bursts_[at] * std::conj(bursts_[at - 1]) * back).imag();
      swing += (at - row) % 2 == 0 ? gained : -gained;
    }
    return swing > 0 ? -1 : 1;
  }

  // U + j s V is a + j b, turned so that the burst lies at 180°, or in PAL at s 135°.
  void turn_to_axes(int row, int top, int end) {
    const float sign = v_sign(row, top, end);
    const float size = std::abs(bursts_[row]);
    const Phasor burst_axis(std::polar(1.0, format_.is_pal() ? sign * 0.75 * pi : pi));
    const Phasor turn = size > faintest() ? burst_axis * std::conj(bursts_[row]) / size : 0;
    float* a = products_[0].row(row);
    float* b = products_[1].row(row);
    float* u = rows_.row(kSignal);
    mix_rows(u, {{a, turn.real()}, {b, -turn.imag()}}, format_.width);
    mix_rows(b, {{a, sign * turn.imag()}, {b, sign * turn.real()}}, format_.width);
    std::copy_n(u, format_.width, a);
  }

  CompositeFormat format_;
  float span_;
  CarrierTable carrier_;
  std::vector<float> low_pass_;
  std::vector<Phasor> bursts_;
  PlaneBuffer<float> rows_;
  std::array<PlaneBuffer<float>, 2> products_;
};

}  // namespace

std::unique_ptr<LineReceiver> make_off_grid_receiver(const CompositeFormat& format) {
  return std::make_unique<OffGridReceiver>(format);
}

}  // namespace scanline
