#include "common/comb/comb_field.h"

namespace scanline {

Scale CombField::scale(const CompositeFormat& format) {
  const float gain = 219.0F / static_cast<float>(format.white - format.black);
  return {gain, -gain * static_cast<float>(format.black)};
}

int CombField::shift(const CompositeFormat& format, int parity) {
  return format.is_pal() && format.subcarrier_locked ? 2 * parity : 0;
}

void CombField::open(const Picture& frame, int parity, const CompositeFormat& format,
                     const CombArea& area) {
  format_ = format;
  area_ = area;
  for (int p = 0; p < frame.format.planes; ++p) {
    samples_[p] = frame.plane<const uint16_t>(p).field(parity);
    samples_[p].data += shift(format, parity);
    samples_[p].width -= shift(format, parity);
  }
  carrier_.lock(samples_[frame.format.planes - 1], format);
  for (int kind = 0; kind < (format.is_pal() ? kKinds : kMirror); ++kind) {
    planes_[kind].resize(area.width, area.rows, kMargin);
  }
}

void CombField::load_row(float* out, int plane, int row, Scale scale) const {
  const int count = std::min(area_.width, samples_[plane].width - area_.left);
  scanline::load_row(out, samples_[plane].row(area_.top + row) + area_.left, count, scale);
  std::fill(out + count, out + area_.width, out[count - 1]);
  extend_row(out, area_.width, kMargin);
}

void CombField::load_rows(int begin, int end, float* spare) {
  constexpr std::array kBandPass = {6 / 16.F, -4 / 16.F, 1 / 16.F};
  const Scale levels = scale(format_);
  const int width = area_.width;
  for (int row = begin; row < end; ++row) {
    float* signal = planes_[kSignal].row(row);
    float* band = planes_[kBand].row(row);
    load_row(signal, 0, row, levels);
    if (format_.separate_chroma) {
      load_row(band, 1, row, {levels.gain, -levels.gain * kSeparateChromaZero});
    } else {
      filter_row(band, signal, kBandPass, width, 2);
      extend_row(band, width, kMargin);
    }
    if (format_.is_pal()) {
      mirror_colour(planes_[kMirror].row(row), band, carrier_.phase(area_.top + row), area_, spare);
    }
  }
}

// With C = U sin θ + s V cos θ and its quadrature Q: C sin 2θ + Q cos 2θ. 2θ gains 180° a sample.
void mirror_colour(float* out, const float* colour, std::complex<float> phase, const CombArea& area,
                   float* spare) {
  const std::complex<float> twice = phase * phase;
  mix_rows(
      out,
      {{colour, twice.imag()}, {colour + 1, twice.real() / 2}, {colour - 1, -twice.real() / 2}},
      area.width);
  for (int x = 0; x < area.width; ++x) spare[x] = static_cast<float>(1 - 2 * ((area.left + x) & 1));
  multiply_rows(out, out, spare, area.width);
}

}  // namespace scanline
