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
    planes_[kind].resize(area.width, area.rows, kGatedSlack);
  }
}

void CombField::load_row(float* out, int plane, int row, Scale scale) const {
  const int count = std::min(area_.width, samples_[plane].width - area_.left);
  scanline::load_row(out, samples_[plane].row(area_.top + row) + area_.left, count, scale);
  std::fill(out + count, out + area_.width, out[count - 1]);
  extend_row(out, area_.width, kGatedReach);
}

void CombField::load_rows(int begin, int end, Plane<float> spare) {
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
      extend_row(band, width, kGatedReach);
    }
    if (format_.is_pal()) {
      mirror_colour(planes_[kMirror].row(row), band, carrier_.phase(area_.top + row), area_, spare);
      extend_row(planes_[kMirror].row(row), width, kGatedReach);
    }
  }
}

// With C = U sin θ + s V cos θ and its quadrature Q: C sin 2θ + Q cos 2θ. 2θ gains 180° a sample.
void mirror_colour(float* out, const float* colour, std::complex<float> phase, const CombArea& area,
                   Plane<float> spare) {
  const std::complex<float> twice = phase * phase;
  const auto alternate = [&](int row, float value) {
    fill_cycle(spare.row(row), {value, -value, value, -value}, area.left, area.width);
    return spare.row(row);
  };
  quadrature_row(out, colour, alternate(0, twice.imag()), alternate(1, twice.real() / 2),
                 area.width);
}

}  // namespace scanline
