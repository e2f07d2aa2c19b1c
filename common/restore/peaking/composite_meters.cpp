#include "common/restore/peaking/composite_meters.h"

#include <cmath>
#include <complex>
#include <numbers>

#include "common/composite/burst.h"
#include "common/composite/multiburst.h"
#include "common/restore/peaking/detail_meter.h"

namespace scanline {
namespace {

using std::numbers::pi;

constexpr int kMaxRows = 256;

struct Tone {
  double amplitude;
  double purity;  // The share of the variance that it explains.
};

// The least-squares fit of a level and a sine wave of `frequency` cycles a sample.
Tone fit_tone(const uint16_t* row, int begin, int end, double frequency) {
  std::complex<double> wave_sum;
  std::complex<double> wave_squares;
  std::complex<double> product;
  double sum = 0;
  double squares = 0;
  const std::complex<double> turn = std::polar(1.0, 2 * pi * frequency);
  std::complex<double> wave = 1;
  for (int x = begin; x < end; ++x, wave *= turn) {
    wave_sum += wave;
    wave_squares += wave * wave;
    product += wave * (1.0 * row[x]);
    sum += row[x];
    squares += 1.0 * row[x] * row[x];
  }
  // With the means taken out, the tone Re(conj(z) wave) has product = (z power + conj(z) skew) / 2.
  const double n = end - begin;
  const double power = n - std::norm(wave_sum) / n;
  const std::complex<double> skew = wave_squares - wave_sum * wave_sum / n;
  product -= wave_sum * sum / n;
  const std::complex<double> z =
      2.0 * (product * power - std::conj(product) * skew) / (power * power - std::norm(skew));
  return {std::abs(z), (std::conj(z) * product).real() / (squares - sum * sum / n + 1)};
}

// Fits ln(amplitude) = c - loss (f / fsc)^2 to the packets that stand clear of the noise.
std::optional<double> line_loss(const uint16_t* row, const CompositeFormat& format) {
  constexpr double kGuard = 0.4;  // Microseconds at each end of a packet.
  const double rate = format.sample_rate() / 1e6;
  const CompositeFormat standard = CompositeFormat::standard(format.system);
  const double zero = standard.standard_zero_h() + format.burst_start - standard.burst_start;
  const double faintest = 0.005 * (format.white - format.blanking);
  double n = 0, sum_u = 0, sum_v = 0, sum_uu = 0, sum_uv = 0;
  for (const Multiburst::Packet& packet : multiburst(format).packets) {
    const auto begin = static_cast<int>(zero + (packet.start + kGuard) * rate);
    const auto end = static_cast<int>(zero + (packet.end - kGuard) * rate);
    const double u = std::pow(4 * packet.megahertz / rate, 2);
    if (begin < 0 || end > format.width || u > 1.25) break;
    const Tone tone = fit_tone(row, begin, end, packet.megahertz / rate);
    if (tone.purity < 0.6 || tone.amplitude < faintest) break;
    const double v = std::log(tone.amplitude);
    n += 1;
    sum_u += u;
    sum_v += v;
    sum_uu += u * u;
    sum_uv += u * v;
  }
  if (n < 3) return std::nullopt;
  return (sum_u * sum_v - n * sum_uv) / (n * sum_uu - sum_u * sum_u);
}

}  // namespace

// The median over the rows, which dropouts cannot move. A real burst keeps its phase, or reverses
// it, from one row to the next but one of its field; noise does not.
std::optional<double> burst_loss(CompositeRows rows, const CompositeFormat& format,
                                 double reference) {
  std::array<float, kMaxRows> sizes{};
  int count = 0;
  std::complex<float> agreement;
  const int last = format.end_active_row - 4;
  for (int y = format.first_active_row; y < last && count < kMaxRows; y += 3) {
    const std::complex<float> burst = measure_burst(rows.row(y), format);
    const std::complex<float> turn = measure_burst(rows.row(y + 4), format) * std::conj(burst);
    agreement += turn / (std::abs(turn) + 1);
    sizes[count++] = std::abs(burst);
  }
  std::nth_element(sizes.begin(), sizes.begin() + count / 2, sizes.begin() + count);
  const double size = sizes[count / 2] / format.nominal_burst();
  // No channel raises the treble by half: such a burst is a fault in itself, like a missing one.
  if (std::abs(agreement) < 0.5 * count || size < 0.02 || size > 1.5 * reference) return {};
  return std::log(reference / size);
}

std::optional<double> multiburst_loss(CompositeRows rows, const CompositeFormat& format) {
  constexpr int kFirstRow = 12;  // Of the frame: those before it hold the field sync.
  double sum = 0;
  int count = 0;
  for (int y = kFirstRow; y < format.first_active_row; ++y) {
    if (const std::optional<double> loss = line_loss(rows.row(y), format)) {
      sum += *loss;
      ++count;
    }
  }
  if (count == 0) return std::nullopt;
  return sum / count;
}

// Taps 1 0 1 keep the subcarrier from passing for detail, and add a blur of their own. A Gaussian
// of variance v loses v (pi/2)^2 / 2 at the subcarrier.
std::optional<double> detail_loss(CompositeRows rows, const CompositeFormat& format) {
  constexpr double kSharpVariance = 1.5;  // What a sharp picture reads through those taps.
  const int gain = 219 * DetailSource::kCode * 256 / (format.white - format.black);
  const auto read = [&](int16_t* out, int x, int y, int count) {
    const uint16_t* row = rows.row(format.first_active_row + y) + format.active_start + x;
    for (int i = 0; i < count; ++i) {
      out[i] = static_cast<int16_t>(std::min((row[i] + row[i + 2]) * gain >> 9, 8191));
    }
  };
  const std::optional<double> blur =
      measure_detail({format.active_end - format.active_start - 2,
                      format.end_active_row - format.first_active_row, true, read})
          .blur[0];
  if (!blur) return std::nullopt;
  return std::max(0.0, *blur * *blur - kSharpVariance) * pi * pi / 8;
}

// Two neighbouring samples of the band round the subcarrier are its two components.
double colour_amount(CompositeRows rows, const CompositeFormat& format) {
  constexpr double kPrimary = 0.6;  // Of black to white.
  double sum = 0;
  int count = 0;
  for (int y = format.first_active_row; y < format.end_active_row; y += 7) {
    const uint16_t* row = rows.row(y);
    for (int x = format.active_start + 2; x + 4 <= format.active_end; x += 4, ++count) {
      const auto band = [&](int at) { return (2.0F * row[at] - row[at - 2] - row[at + 2]) / 4; };
      sum += std::sqrt(band(x) * band(x) + band(x + 1) * band(x + 1));
    }
  }
  return sum / count / (kPrimary * (format.white - format.black));
}

}  // namespace scanline
