// SECAM: band-pass, inverse bell, discriminator, click concealment and de-emphasis along each line,
// and then each line's missing colour from its neighbours. Colour is worked on at half the rate.
#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "common/composite/secam.h"
#include "common/engines/taps/design.h"
#include "common/engines/taps/rows.h"
#include "common/signal/comb/line_receiver.h"

namespace scanline {
namespace {

using std::numbers::pi;
using namespace secam;

constexpr double kColourReach = 1.5e6;   // Of the band-pass, to either side.
constexpr double kColourCutoff = 1.5e6;  // After demodulation, 6 dB down.
constexpr int kColourRadius = 4;

// The inverse bell leaves a steady envelope. Where it has fallen this far, noise has all but
// cancelled the carrier, and the phase may jump by a whole turn: a click.
constexpr float kCollapse = 0.3F;
// Band-limiting lets the frequency overshoot the transmitter's limits. Past this it is a click too.
constexpr double kOvershoot = 450e3;
// Under the bell an edge does that too, but leaves the frequency changed by at least this.
constexpr float kMinEdge = 250e3;
constexpr int kClickMargin = 2;    // Samples spoilt on either side of one.
constexpr int kLongestClick = 16;  // A longer gap is a dropout, and other lines stand in.

// A frequency this near one of the transmitter's limits is taken to have been held there.
constexpr double kLimitMargin = 70e3;

// How much a line counts towards one at each distance, if it has the colour wanted. Each step is
// so much smaller that it tells only where nearer lines are missing, and kNeutral where all are.
constexpr std::array<float, 4> kNearness = {1e6F, 1e4F, 1e2F, 1};
constexpr float kNeutral = 1e-3F;

class SecamReceiver final : public LineReceiver {
 public:
  explicit SecamReceiver(const CompositeFormat& format)
      : format_(format),
        rate_(format.sample_rate() / 2),
        start_(porch(format).start / 4 * 4),
        count_((std::min(format.active_end + 8, format.width) - start_) / 2),
        colour_band_(design_band(kColourReach, format)),
        trap_(design_band(kTrapReach, format)),
        low_pass_(design_low_pass(kColourCutoff / rate_, kColourRadius)),
        rows_(format.width, kRows, kLineMargin),
        weighted_(count_, format.field_rows),
        weights_(count_, format.field_rows) {
    for (float& tap : trap_) tap = -tap;
    trap_[0] += 1;
  }

  bool receive(const LineField& field) override {
    if (!finder_.identify(field.colour, lines_)) return false;
    const int top = std::max(field.first_row, format_.first_active_row / 2);
    const int end = std::min(field.end_row, divide_up(format_.end_active_row, 2));
    for (int row = top; row < end; ++row) {
      const Component component = lines_.components[row];
      const double rest = kRest[component] + lines_.offset;
      to_baseband(field.colour, row);
      std::fill_n(rows_.row(kSound), count_, 1.0F);
      // In a composite signal, luma upsets the carrier until the inverse bell has cut it down.
      if (format_.separate_chroma) {
        discriminate(rest);
        excuse_edges();
      }
      undo_bell(rest);
      discriminate(rest);
      conceal(weights_.row(row));
      de_emphasise(weighted_.row(row), weights_.row(row), component);
      if (format_.separate_chroma) continue;
      filter_row(rows_.row(kBand), field.yuv[0].row(row), trap_, format_.width, 2);
      std::copy_n(rows_.row(kBand), format_.width, field.yuv[0].row(row));
    }
    for (int row = field.first_row; row < field.end_row; ++row) {
      for (const Component component : {kBlue, kRed}) {
        float* out = field.yuv[1 + component].row(row);
        std::fill_n(out, format_.width, 0.0F);
        if (row >= top && row < end) gather(out, component, row, top, end);
      }
    }
    return true;
  }

 private:
  enum Row { kSignal, kBand, kReal, kImaginary, kFrequency, kSound, kRows };

  // The carrier as a phasor, less a quarter of the sample rate, and 1 at the bell's centre. Even
  // samples of the band are its real part; the odd ones, moved half a step, its imaginary part.
  void to_baseband(const Plane<const uint16_t>& colour, int row) {
    float* signal = rows_.row(kSignal);
    const auto gain = static_cast<float>(1 / lines_.amplitude);
    const int zero = format_.separate_chroma ? kSeparateChromaZero : format_.blanking;
    load_row(signal, colour.row(row), colour.width, {gain, -gain * zero});
    extend_row(signal, colour.width, kLineMargin);
    float* __restrict band = rows_.row(kBand);
    filter_row(band - 4, signal + start_ - 4, colour_band_, 2 * count_ + 8, 2);
    float* __restrict real = rows_.row(kReal);
    float* __restrict imaginary = rows_.row(kImaginary);
    for (int m = 0; m < count_; ++m) {
      const float* at = band + 2 * m;
      const auto sign = static_cast<float>(1 - 2 * (m & 1));
      real[m] = sign * at[0];
      imaginary[m] = sign * (9 / 16.F * (at[-1] - at[1]) + 1 / 16.F * (at[-3] - at[3]));
    }
  }

  // (1 + 1.26 j F) / (1 + 16 j F) = r + (1 - r) / (1 + 16 j F), with r = 1.26 / 16. The second
  // term is one pole, f0 / 32 from the bell's centre, by the trapezoid rule. It starts as if the
  // rest frequency had always been there, and after a click as if the new phase had: it would
  // otherwise ring for 2 µs.
  void undo_bell(double rest) {
    constexpr auto kDirect = static_cast<float>(kBellSkirts / kBellSharpness);
    constexpr double kHalfWidth = kBellCentre / (2 * kBellSharpness);
    const double centre = kBellCentre + lines_.offset;
    const double k = pi * kHalfWidth / rate_;
    const auto gain = static_cast<float>(k / (1 + k));
    const std::complex<float> turn(std::polar(1.0, 2 * pi * (centre - rate_ / 2) / rate_));
    const std::complex<float> pole = turn * static_cast<float>((1 - k) / (1 + k));
    const std::complex<float> feed = gain * (pole + turn);
    float* __restrict real = rows_.row(kReal);
    float* __restrict imaginary = rows_.row(kImaginary);
    const float* sound = rows_.row(kSound);
    const float direct = kDirect + (1 - kDirect) * gain;
    // The state is a steady carrier's phasor times this.
    std::complex<float> memory = 1.0F / std::complex<float>(1, (rest - centre) / kHalfWidth) - gain;
    for (int begin = 0; begin < count_;) {
      const int click = std::find(sound + begin, sound + count_, 0.0F) - sound;
      const int clear = std::find(sound + click, sound + count_, 1.0F) - sound;
      const int end = std::min(clear + kClickMargin, count_);
      const std::complex<float> state = memory * std::complex(real[begin], imaginary[begin]);
      float a = state.real();
      float b = state.imag();
      for (int m = begin; m < end; ++m) {
        const float x = real[m];
        const float y = imaginary[m];
        if (m == click - kClickMargin) memory = std::complex(a, b) / std::complex(x, y);
        real[m] = direct * x + (1 - kDirect) * a;
        imaginary[m] = direct * y + (1 - kDirect) * b;
        const float next =
            (feed.real() * x - feed.imag() * y) + (pole.real() * a - pole.imag() * b);
        b = (feed.real() * y + feed.imag() * x) + (pole.real() * b + pole.imag() * a);
        a = next;
      }
      begin = end;
    }
  }

  // The frequency between each sample and the next, in hertz above rest, and whether it is sound.
  void discriminate(double rest) {
    const auto hertz = static_cast<float>(rate_ / (2 * pi));
    const auto zero = static_cast<float>(rate_ / 2 - rest);
    const auto lowest = static_cast<float>(kLowest + lines_.offset - kOvershoot - rest);
    const auto highest = static_cast<float>(kHighest + lines_.offset + kOvershoot - rest);
    const float* __restrict x = rows_.row(kReal);
    const float* __restrict y = rows_.row(kImaginary);
    float* __restrict frequency = rows_.row(kFrequency);
    float* __restrict sound = rows_.row(kSound);
    for (int m = 0; m + 1 < count_; ++m) {
      const float along = x[m + 1] * x[m] + y[m + 1] * y[m];
      const float across = y[m + 1] * x[m] - x[m + 1] * y[m];
      // atan t = t (15 + 4 t²) / (15 + 9 t²), to 1 part in 10⁴ within the limits.
      const float p = along * along;
      const float q = across * across;
      const float angle = across * (15 * p + 4 * q) / (std::abs(along) * (15 * p + 9 * q) + 1e-9F);
      const float value = zero + hertz * angle;
      frequency[m] = value;
      sound[m] *=
          static_cast<float>(static_cast<int>(along > kCollapse * kCollapse) &
                             static_cast<int>(value > lowest) & static_cast<int>(value < highest));
    }
    sound[count_ - 1] = 0;
  }

  void excuse_edges() {
    const float* frequency = rows_.row(kFrequency);
    float* sound = rows_.row(kSound);
    for (int end = 0; end < count_;) {
      const int begin = std::find(sound + end, sound + count_, 0.0F) - sound;
      end = std::find(sound + begin, sound + count_, 1.0F) - sound;
      const int before = begin - 2 * kClickMargin;
      const int after = end + kClickMargin;
      if (before >= 0 && after < count_ && end - begin <= 2 * kClickMargin &&
          std::abs(frequency[after] - frequency[before]) > kMinEdge) {
        std::fill(sound + begin, sound + end, 1.0F);
      }
    }
  }

  // Bridges each gap with a straight line. Only a dropout loses its weight.
  void conceal(float* weights) {
    float* frequency = rows_.row(kFrequency);
    const float* sound = rows_.row(kSound);
    std::fill_n(weights, count_, 1.0F);
    for (int m = 0; (m = std::find(sound + m, sound + count_, 0.0F) - sound) < count_;) {
      const int begin = std::max(m - kClickMargin, 0);
      int end = m;
      for (; m < count_ && m <= end + kClickMargin; ++m) {
        if (sound[m] == 0) end = std::min(m + 1 + kClickMargin, count_);
      }
      const float before = begin > 0 ? frequency[begin - 1] : 0;
      const float after = end < count_ ? frequency[end] : before;
      for (int at = begin; at < end; ++at) {
        frequency[at] = before + (after - before) * (at - begin + 1) / (end - begin + 1);
      }
      if (end - begin > kLongestClick) std::fill(weights + begin, weights + end, 0.0F);
    }
  }

  // Puts back what the transmitter's limiter cut from the edge that reaches `limit` at `begin`, and
  // returns where that ends. Pre-emphasis turns a step from a to b into b + 2 (b - a) e(t), with
  // e(t) = exp(-2 pi 3 f1 t). That falls back to the limit after the time T, which gives b.
  int unclip(float* frequency, int begin, float a, float limit) const {
    const float sign = limit > 0 ? 1 : -1;
    int end = begin + 1;
    for (int m = end; m < count_ && m <= end + kClickMargin; ++m) {
      if (sign * (frequency[m] - limit) > 0) end = m + 1;
    }
    const auto decay = static_cast<float>(2 * pi * kEmphasisRatio * kEmphasisCorner / rate_);
    const float left = (kEmphasisRatio - 1) * std::exp(-decay * static_cast<float>(end - begin));
    const float b = (limit + left * a) / (1 + left);
    const float step = std::exp(-decay);
    float overshoot = (kEmphasisRatio - 1) * (b - a) * std::sqrt(step);
    for (int m = begin; m < end; ++m, overshoot *= step) {
      frequency[m] = sign * std::max(sign * frequency[m], sign * (b + overshoot));
    }
    return end;
  }

  // (1 + j f / 3 f1) / (1 + j f / f1) = 1/3 + 2/3 / (1 + j f / f1), from rest on the porch.
  void de_emphasise(float* out, const float* weights, Component component) {
    constexpr auto kDirect = static_cast<float>(1 / kEmphasisRatio);
    const double k = pi * kEmphasisCorner / rate_;
    const auto gain = static_cast<float>(k / (1 + k));
    const float pole = 1 - 2 * gain;
    const auto unit = static_cast<float>(1 / kDeviation[component]);
    const auto lowest = static_cast<float>(kLowest + kLimitMargin - kRest[component]);
    const auto highest = static_cast<float>(kHighest - kLimitMargin - kRest[component]);
    float* frequency = rows_.row(kFrequency);
    float* flat = rows_.row(kReal);
    const int settled = std::min((porch(format_).start + porch(format_).size - start_) / 2, count_);
    std::fill_n(flat, settled, 0.0F);
    float state = 0;
    for (int m = settled, restored = 0; m < count_; ++m) {
      if (m >= restored && (frequency[m] < lowest || frequency[m] > highest)) {
        restored = unclip(frequency, m, state, frequency[m] > 0 ? highest : lowest);
      }
      flat[m] = unit * ((kDirect + (1 - kDirect) * gain) * frequency[m] + (1 - kDirect) * state);
      state = pole * state + gain * (1 + pole) * frequency[m];
    }
    extend_row(flat, count_, kColourRadius);
    filter_row(out, flat, low_pass_, count_);
    multiply_rows(out, out, weights, count_);
  }

  // The weighted mean of the lines near `row` that carry this colour, back at the full rate.
  void gather(float* out, Component component, int row, int top, int end) {
    constexpr int kReach = kNearness.size() - 1;
    std::array<Tap<float>, 2 * kReach + 1> values{};
    std::array<Tap<float>, 2 * kReach + 1> weights{};
    size_t used = 0;
    for (int at = std::max(row - kReach, top); at < std::min(row + kReach + 1, end); ++at) {
      if (lines_.components[at] != component) continue;
      values[used] = {weighted_.row(at), kNearness[std::abs(at - row)]};
      weights[used++] = {weights_.row(at), kNearness[std::abs(at - row)]};
    }
    float* __restrict mean = rows_.row(kReal);
    float* __restrict total = rows_.row(kImaginary);
    mix_rows(mean, std::span(values).first(used), count_);
    mix_rows(total, std::span(weights).first(used), count_);
    for (int m = 0; m < count_; ++m) mean[m] /= total[m] + kNeutral;
    extend_row(mean, count_, 1);
    float* __restrict wide = out + start_;
    for (int m = 0; m < count_; ++m) {
      wide[2 * m] = (mean[m - 1] + mean[m]) / 2;
      wide[2 * m + 1] = mean[m];
    }
  }

  CompositeFormat format_;
  double rate_;  // Half the sample rate.
  int start_;    // The first column worked on, and how many half-rate samples follow.
  int count_;
  std::vector<float> colour_band_;
  std::vector<float> trap_;
  std::vector<float> low_pass_;
  LineFinder finder_{format_};
  Lines lines_;
  PlaneBuffer<float> rows_;
  PlaneBuffer<float> weighted_;  // Each line's U or V, times its weight.
  PlaneBuffer<float> weights_;
};

}  // namespace

std::unique_ptr<LineReceiver> make_secam_receiver(const CompositeFormat& format) {
  return std::make_unique<SecamReceiver>(format);
}

}  // namespace scanline
