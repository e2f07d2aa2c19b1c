#include "common/signal/capture/data_lines.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>

namespace scanline {
namespace {

// A row, measured in bits of its code. Places are in samples.
class Slicer {
 public:
  Slicer(const uint16_t* row, const CompositeFormat& format, double bits_a_line)
      : bit(format.sample_rate() / format.line_rate() / bits_a_line), row_(row), format_(format) {}

  // ld-chroma-encoder's rows start earlier, which its burst shows.
  double place(double microseconds) const {
    return microseconds * 1e-6 * format_.sample_rate() + format_.burst_start -
           CompositeFormat::standard(format_.system).burst_start;
  }
  double at(int x) const { return row_[std::clamp(x, 0, format_.width - 1)]; }
  // The mean of half a bit about `centre`, against the threshold.
  bool high(double centre) const {
    const int begin = std::lround(centre - bit / 4);
    const int end = std::lround(centre + bit / 4) + 1;
    double sum = 0;
    for (int x = begin; x < end; ++x) sum += at(x);
    return sum > threshold * (end - begin);
  }
  // The first place from `begin` up to `end` where the level becomes `level`.
  std::optional<double> edge(double begin, double end, bool level) const {
    if (high(begin) == level) return std::nullopt;
    for (int x = std::lround(begin); x < end; ++x) {
      if (high(x) == level) return x - 0.5;
    }
    return std::nullopt;
  }
  // Eight bits from this edge on, lowest first.
  uint8_t byte(double start) const {
    uint8_t value = 0;
    for (int i = 0; i < 8; ++i) value |= high(start + (i + 0.5) * bit) ? 1 << i : 0;
    return value;
  }

  const double bit;
  double threshold = 0;

 private:
  const uint16_t* row_;
  const CompositeFormat& format_;
};

// Nine groups, each of the bits 1, 0 and a byte. The last byte makes x^8 + 1 divide the whole, so
// the bits at each place in eight are even in number.
std::optional<Vitc> read_vitc(const Slicer& line) {
  std::optional<double> start = line.edge(line.place(9.3), line.place(16), true);
  Vitc vitc{};
  uint8_t check = 0;
  for (size_t group = 0; start && group <= vitc.size(); ++group) {
    const auto fall = line.edge(*start + line.bit / 2, *start + 1.5 * line.bit, false);
    if (!fall) break;
    const uint8_t byte = line.byte(*fall + line.bit);
    check ^= std::rotl<uint8_t>(1, 10 * group) ^ std::rotl(byte, 10 * group + 2);
    if (group == vitc.size()) return check == 0 ? std::optional(vitc) : std::nullopt;
    vitc[group] = byte;
    start = *fall + 9 * line.bit;
  }
  return std::nullopt;
}

}  // namespace

// Seven cycles of a sine wave from 10.5 µs, the bits 0, 0, 1, and two characters; from 0 to 50 IRE.
std::optional<Caption> read_caption_line(Plane<const uint16_t> field,
                                         const CompositeFormat& format) {
  constexpr double kFaintest = 0.1;   // The sine's peak, of blanking to white. It should be 0.25.
  constexpr double kMinPurity = 0.6;  // Its share of the power; a square wave has 0.81.
  constexpr int kCycles = 5;
  Slicer line(field.row(format.has_625_lines() ? 21 : 20), format, 32);
  const int begin = std::lround(line.place(12));
  const int count = std::lround(kCycles * line.bit);
  const std::complex<double> step = std::polar(1.0, 2 * std::numbers::pi * kCycles / count);
  std::complex<double> wave;
  double sum = 0;
  double squares = 0;
  for (int x = begin; x < begin + count; ++x) {
    wave = wave * step + line.at(x);
    sum += line.at(x);
    squares += line.at(x) * line.at(x);
  }
  line.threshold = sum / count;
  const double peak = 2 * std::abs(wave) / count;
  const double power = squares / count - line.threshold * line.threshold;
  if (peak < kFaintest * (format.white - format.blanking) || peak * peak / 2 < kMinPurity * power) {
    return std::nullopt;
  }
  const std::optional<double> start = line.edge(line.place(25.3), line.place(30), true);
  if (!start) return std::nullopt;
  const auto character = [&](int first_bit) {
    const uint8_t byte = line.byte(*start + first_bit * line.bit);
    return std::popcount(byte) % 2 != 0 ? byte : -1;
  };
  return make_caption(character(1), character(9));
}

std::optional<Vitc> read_vitc_line(Plane<const uint16_t> field, const CompositeFormat& format) {
  constexpr double kHalfway = 0.38;  // A one is 80 IRE, and white may be recorded high.
  const bool tall = format.has_625_lines();
  for (int row = tall ? 5 : 9; row < (tall ? 22 : 20); ++row) {
    Slicer line(field.row(row), format, tall ? 116 : 115);
    line.threshold = format.blanking + kHalfway * (format.white - format.blanking);
    if (const std::optional<Vitc> vitc = read_vitc(line)) return vitc;
  }
  return std::nullopt;
}

}  // namespace scanline
