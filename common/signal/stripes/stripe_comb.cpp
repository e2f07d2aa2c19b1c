#include "common/signal/stripes/stripe_comb.h"

#include <cmath>

#include "common/engines/taps/design.h"

namespace scanline {
namespace {

// Each of the last three lines keeps its signal, then its products with each carrier's cos and sin.
constexpr int kRowsPerLine = 5;
enum Row { kCombed = 3 * kRowsPerLine, kBase, kColours, kRows = kColours + 2 };

int kept_row(int line) { return line % 3 * kRowsPerLine; }

int span_of(StripeLayout layout) {
  return layout == StripeLayout::kKell ? 1 : layout == StripeLayout::kThree ? 3 : 2;
}

}  // namespace

// Each low-pass has a null wherever a flat colour would otherwise leave a ripple.
StripeComb::StripeComb(const Gratings& gratings)
    : gratings_(gratings),
      span_(span_of(gratings.geometry().layout)),
      margin_(std::max(5, static_cast<int>(std::ceil(1.25 * gratings.repeat())))),
      extender_(gratings.extender(margin_)) {
  std::vector<FixedGain> base_nulls;
  std::vector<FixedGain> colour_nulls;
  for (const double line : gratings.spectrum()) base_nulls.push_back({line, 0});
  for (const int primary : {kRed, kBlue}) {
    if (primary == kBlue && span_ > 1) break;
    const double carrier = gratings[primary].frequency;
    carriers_.emplace_back(carrier, gratings.width(), margin_);
    colour_nulls.push_back({carrier, 0});
    for (const double line : gratings.spectrum()) {
      colour_nulls.push_back({line + carrier, 0});
      if (line != carrier) colour_nulls.push_back({line - carrier, 0});
    }
  }
  base_taps_ = design_low_pass(0.5 / gratings.period(), margin_, base_nulls);
  colour_taps_ = design_low_pass(0.5 / gratings.repeat(), margin_, colour_nulls);
}

// Two gratings: the rows are R, the base band G + R/2 + B/2, and B, all over white().
// Three: X = Xc + (2 base - Rc - Gc - Bc) / 3, and the rows are Rc - Gc, the base band and Bc - Gc.
Matrix3 StripeComb::to_rgb() const {
  const Matrix3 matrix = span_ == 3 ? Matrix3::of({2, 2, -1}, {-1, 2, -1}, {-1, 2, 2}) * (1.0 / 3)
                                    : Matrix3::of({1, 0, 0}, {-0.5, 1, -0.5}, {0, 0, 1});
  return matrix * gratings_.white();
}

// Line k's carrier has the complex amplitude z[k] = sum(a X e^(i k step)) over the primaries. The
// weights on the comb's lines, from `first`, leave a X of one primary and nothing of the others.
// A turn of the phase by `step` is the delay of Fig. 7, and three lines take the cube roots of one.
std::complex<double> StripeComb::weight(int primary, int line, int first) const {
  const auto turn = [](double step, int k) { return std::polar(1.0, step * k); };
  const double own = gratings_[primary].step;
  if (span_ == 1) return 1;
  if (span_ == 3) return (turn(-own, line) - 1.0) / 3.0;
  const double other = gratings_[kRed + kBlue - primary].step;
  const int partner = line == first ? first + 1 : first;
  return turn(-other, line) / (turn(own - other, line) - turn(own - other, partner));
}

void StripeComb::load(const StripeLines& lines, int line, Scratch& scratch) const {
  int row = kept_row(line);
  float* signal = scratch.row(row);
  lines.load(signal, line);
  extender_.extend(signal);
  for (const CarrierTable& carrier : carriers_) {
    for (const float* wave : {carrier.cosine(), carrier.sine()}) {
      multiply_rows(scratch.row(++row) - margin_, signal - margin_, wave - margin_,
                    gratings_.width() + 2 * margin_);
    }
  }
}

// z is the low-pass of 2 S (cos - i sin), and the primary is the real part of the comb's sum.
void StripeComb::demodulate(float* out, int primary, int first, Scratch& scratch) const {
  const int products = span_ == 1 && primary == kBlue ? 3 : 1;
  std::array<Tap<float>, 6> taps{};
  for (int k = 0; k < span_; ++k) {
    const std::complex<float> w(weight(primary, first + k, first) * 2.0 /
                                gratings_[primary].amplitudes[0]);
    const int row = kept_row(first + k) + products;
    taps[2 * k] = {scratch.row(row) - margin_, w.real()};
    taps[2 * k + 1] = {scratch.row(row + 1) - margin_, w.imag()};
  }
  float* combed = scratch.row(kCombed);
  mix_rows(combed - margin_, std::span(taps).first(2 * span_), gratings_.width() + 2 * margin_);
  filter_row(out, combed, colour_taps_, gratings_.width());
}

void StripeComb::decode(const StripeLines& lines, int begin, int end, Scratch& scratch,
                        RgbWriter& writer) const {
  scratch.resize(gratings_.width(), kRows, margin_);
  const RowTriple rows = {scratch.row(kColours), scratch.row(kBase), scratch.row(kColours + 1)};
  int loaded = 0;
  for (int line = begin; line < end; ++line) {
    const int first = std::clamp(line - span_ / 2, 0, lines.count() - span_);
    for (loaded = std::max(loaded, first); loaded < first + span_; ++loaded) {
      load(lines, loaded, scratch);
    }
    filter_row(rows[kGreen], scratch.row(kept_row(line)), base_taps_, gratings_.width());
    for (const int primary : {kRed, kBlue}) demodulate(rows[primary], primary, first, scratch);
    writer.write(lines.row(line), rows);
  }
}

void StripeComb::base_band(const StripeLines& lines, int begin, int end, Scratch& scratch,
                           RgbWriter& writer) const {
  scratch.resize(gratings_.width(), kRows, margin_);
  float* base = scratch.row(kBase);
  for (int line = begin; line < end; ++line) {
    lines.load(scratch.row(0), line);
    extender_.extend(scratch.row(0));
    filter_row(base, scratch.row(0), base_taps_, gratings_.width());
    writer.write(lines.row(line), {base, base, base});
  }
}

}  // namespace scanline
