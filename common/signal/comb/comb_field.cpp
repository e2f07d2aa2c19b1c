#include "common/signal/comb/comb_field.h"

#include "common/signal/comb/signal_rows.h"

namespace scanline {

Scale CombField::scale(const CompositeFormat& format) {
  const float gain = 219.0F / static_cast<float>(format.white - format.black);
  return {gain, -gain * static_cast<float>(format.black)};
}

int CombField::shift(const CompositeFormat& format, int parity) {
  return format.is_pal() && format.subcarrier_locked ? 2 * parity : 0;
}

void CombField::open(const Picture& frame, int parity, const CompositeFormat& format,
                     const CombArea& area, bool kept) {
  kept_ = kept;
  format_ = format;
  area_ = area;
  for (int p = 0; p < frame.format.planes; ++p) {
    samples_[p] = frame.plane<const uint16_t>(p).field(parity);
    samples_[p].data += shift(format, parity);
    samples_[p].width -= shift(format, parity);
  }
  carrier_.lock(samples_[frame.format.planes - 1], format);
  for (int kind = 0; kind < (format.is_pal() ? kKinds : kMirror); ++kind) {
    if (kept || kind == kNoise)
      planes_[kind].resize(area.width, kind == kNoise ? 1 : area.rows, kGatedSlack);
  }
  constexpr float kMaxNoise = 14;  // In 8-bit codes. The models know no more.
  const float noise = std::min(carrier_.noise() * scale(format).gain, kMaxNoise);
  std::fill_n(planes_[kNoise].row(0), area.width + kGatedReach, std::lround(noise * kSignedCode));
}

void CombField::load_row(int16_t* out, int plane, int row, int zero) const {
  const int count = std::min(area_.width, samples_[plane].width - area_.left);
  scale_samples(out, samples_[plane].row(area_.top + row) + area_.left, count, zero,
                kSignedCode * scale(format_).gain);
  std::fill(out + count, out + area_.width, out[count - 1]);
  extend_row(out, area_.width, kGatedReach);
}

void CombField::make_row(int row, int16_t* signal, int16_t* band, int16_t* mirror) const {
  constexpr int kSixteenth = 2048;
  const int width = area_.width;
  load_row(signal, 0, row, format_.black + (format_.white - format_.black) * kCombCentre / 219);
  if (format_.separate_chroma) return load_row(band, 1, row, kSeparateChromaZero);
  mix_signed(band,
             {{signal - 4, kSixteenth},
              {signal - 2, -4 * kSixteenth},
              {signal, 6 * kSixteenth},
              {signal + 2, -4 * kSixteenth},
              {signal + 4, kSixteenth}},
             width);
  extend_row(band, width, kGatedReach);
  if (!format_.is_pal()) return;
  // With C = U sin θ + s V cos θ and its quadrature Q: C sin 2θ + Q cos 2θ. 2θ gains 180° a sample.
  const std::complex<float> phase = carrier_.phase(area_.top + row);
  const std::complex<float> twice = phase * phase * (area_.left % 2 == 0 ? 1.0F : -1.0F);
  const auto alternate = [](float value) {
    const int16_t even = signed_weight(value);
    const auto odd = static_cast<int16_t>(-even);
    return Cycle{even, odd, even, odd};
  };
  turn_signed(mirror, band, alternate(twice.imag()), alternate(twice.real() / 2), width);
  extend_row(mirror, width, kGatedReach);
}

void CombField::load_rows(int begin, int end) {
  for (int row = begin; row < end; ++row) {
    make_row(row, planes_[kSignal].row(row), planes_[kBand].row(row),
             format_.is_pal() ? planes_[kMirror].row(row) : nullptr);
  }
}

}  // namespace scanline
