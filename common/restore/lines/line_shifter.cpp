#include "common/restore/lines/line_shifter.h"

#include <cmath>
#include <numbers>

#include "common/restore/lines/line_rows.h"

namespace scanline::lines {
namespace {

constexpr int kBandRows = 32;
constexpr int kPhaseBits = 4;
constexpr int kPhases = 1 << kPhaseBits;
constexpr int kMaxShift = 56;
constexpr int kMargin = kMaxShift + kTaps;
constexpr int kPiece = 32;  // Samples of a stretched line that move as one.

// Lanczos's window of three lobes. The largest tap takes up the rounding.
std::array<Taps, kPhases> design_taps() {
  const auto sinc = [](double x) {
    return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
  };
  std::array<Taps, kPhases> bank{};
  for (int phase = 0; phase < kPhases; ++phase) {
    int rest = kTapUnit;
    for (int i = 0; i < kTaps; ++i) {
      const double x = i - 2 - static_cast<double>(phase) / kPhases;
      rest -= bank[phase][i] = static_cast<int16_t>(std::lround(kTapUnit * sinc(x) * sinc(x / 3)));
    }
    *std::ranges::max_element(bank[phase]) += rest;
  }
  return bank;
}

const std::array<Taps, kPhases> kBank = design_taps();

template <class T>
void shift_row(const T* in, int width, LineError error, int max_code, T* padded, T* out) {
  std::copy_n(in, width, padded);
  extend_row(padded, width, kMargin);
  const int piece = std::abs(error.stretch) * kPhases < 1 ? width : kPiece;
  for (int x = 0; x < width; x += piece) {
    const int count = std::min(piece, width - x);
    const float shift = error.middle + error.stretch * ((x + 0.5F * count) / width - 0.5F);
    const auto steps = static_cast<int>(
        std::lrint(kPhases * (std::clamp<float>(shift, -kMaxShift, kMaxShift) + kMaxShift)));
    const T* from = padded + x + (steps >> kPhaseBits) - kMaxShift;
    if (steps % kPhases == 0) {
      std::copy_n(from, count, out + x);
    } else {
      interpolate_row(from - 2, kBank[steps % kPhases], max_code, out + x, count);
    }
  }
}

// A row of 4:2:0 colour belongs to two lines of its own field.
LineError error_in_plane(std::span<const LineError> errors, const PictureFormat& format, int plane,
                         int y, float share) {
  const int down = format.is_chroma(plane) ? format.chroma_shift_y : 0;
  const int across = format.is_chroma(plane) ? format.chroma_shift_x : 0;
  const int first = (y / 2 << down) * 2 + y % 2;
  const LineError upper = errors[clamp_in_field(first, format.height)];
  const LineError lower = errors[clamp_in_field(first + 2 * down, format.height)];
  share /= 2 << across;
  return {share * (upper.middle + lower.middle), share * (upper.stretch + lower.stretch)};
}

}  // namespace

void LineShifter::process(const Picture& in, std::span<const LineError> errors, float share,
                          const Picture& out, const Workers& workers) {
  const PictureFormat& format = in.format;
  padded_.fit(workers);
  for_plane_bands(format, kBandRows, workers, [&](int p, int begin, int end, int slot) {
    padded_[slot].resize(2 * format.width, 1, 2 * kMargin);
    with_sample_type(format, [&]<class T>(T) {
      for (int y = begin; y < end; ++y) {
        shift_row(in.plane<const T>(p).row(y), format.plane_width(p),
                  error_in_plane(errors, format, p, y, share), format.max_code(),
                  reinterpret_cast<T*>(padded_[slot].row(0)), out.plane<T>(p).row(y));
      }
    });
  });
}

}  // namespace scanline::lines
