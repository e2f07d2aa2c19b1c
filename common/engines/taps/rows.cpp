#include "common/engines/taps/rows.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/rows_orc.h"

namespace scanline {
namespace {

// At load time, because the code that orcc writes to compile on first use races between threads.
[[maybe_unused]] const bool kCompiled = (scanline_compile_rows(), true);

constexpr size_t kMaxDirectTaps = 5;

// The taps, made up to N with weights of zero.
template <size_t N, class T>
std::array<Tap<T>, N> padded(std::span<const Tap<T>> taps) {
  std::array<Tap<T>, N> all;
  for (size_t i = 0; i < N; ++i) all[i] = i < taps.size() ? taps[i] : Tap<T>{taps[0].row, 0};
  return all;
}

template <class T>
bool is_copy(std::span<const Tap<T>> taps) {
  return taps.size() == 1 && taps[0].weight == 1;
}

// For long or heavy filters: sums in floats, a piece of the row at a time.
template <class T>
void mix_through_floats(T* out, std::span<const Tap<T>> taps, int width, int max_code) {
  constexpr int kPiece = 1024;
  alignas(16) std::array<float, kPiece> sum;
  alignas(16) std::array<float, kPiece> term;
  for (int x = 0; x < width; x += kPiece) {
    const int count = std::min(kPiece, width - x);
    std::fill_n(sum.data(), count, 0.0F);
    for (const Tap<T>& tap : taps) {
      load_row(term.data(), tap.row + x, count);
      mix_rows(sum.data(), {{sum.data(), 1}, {term.data(), tap.weight}}, count);
    }
    store_row(out + x, sum.data(), count, max_code);
  }
}

}  // namespace

void mix_rows(uint8_t* out, std::span<const Tap<uint8_t>> taps, int width, int max_code) {
  if (is_copy(taps)) {
    std::copy_n(taps[0].row, width, out);
    return;
  }
  float total = 0;
  for (const auto& tap : taps) total += std::abs(tap.weight);
  if (taps.empty() || taps.size() > kMaxDirectTaps || total > 3.99F) {
    return mix_through_floats(out, taps, width, max_code);
  }
  const auto t = padded<kMaxDirectTaps>(taps);
  std::array<int, kMaxDirectTaps> w;
  int inexact = 0;  // Each such product is truncated, by half a sixteenth on average.
  for (size_t i = 0; i < w.size(); ++i) {
    w[i] = static_cast<int>(std::lrint(t[i].weight * 8192));
    inexact += w[i] % 512 != 0 ? 1 : 0;
  }
  const int half = 8 + inexact / 2;
  if (taps.size() <= 2) {
    scanline_mix2_u8(out, t[0].row, t[1].row, w[0], w[1], half, width);
  } else if (taps.size() == 3) {
    scanline_mix3_u8(out, t[0].row, t[1].row, t[2].row, w[0], w[1], w[2], half, width);
  } else if (taps.size() == 4) {
    scanline_mix4_u8(out, t[0].row, t[1].row, t[2].row, t[3].row, w[0], w[1], w[2], w[3], half,
                     width);
  } else {
    scanline_mix5_u8(out, t[0].row, t[1].row, t[2].row, t[3].row, t[4].row, w[0], w[1], w[2], w[3],
                     w[4], half, width);
  }
}

void mix_rows(uint16_t* out, std::span<const Tap<uint16_t>> taps, int width, int max_code) {
  if (is_copy(taps)) {
    std::copy_n(taps[0].row, width, out);
    return;
  }
  if (taps.empty() || taps.size() > kMaxDirectTaps) {
    return mix_through_floats(out, taps, width, max_code);
  }
  const auto t = padded<kMaxDirectTaps>(taps);
  if (taps.size() <= 3) {
    scanline_mix3_u16(out, t[0].row, t[1].row, t[2].row, t[0].weight, t[1].weight, t[2].weight,
                      0.5F, max_code, width);
  } else {
    scanline_mix5_u16(out, t[0].row, t[1].row, t[2].row, t[3].row, t[4].row, 2 * t[0].weight,
                      2 * t[1].weight, 2 * t[2].weight, 2 * t[3].weight, 2 * t[4].weight, max_code,
                      width);
  }
}

void mix_rows(float* out, std::span<const Tap<float>> taps, int width) {
  if (taps.empty()) {
    std::fill_n(out, width, 0.0F);
    return;
  }
  auto t = padded<4>(taps);
  if (taps.size() == 1) {
    scanline_mix1_f32(out, t[0].row, t[0].weight, width);
  } else if (taps.size() == 2) {
    scanline_mix2_f32(out, t[0].row, t[1].row, t[0].weight, t[1].weight, width);
  } else if (taps.size() == 3) {
    scanline_mix3_f32(out, t[0].row, t[1].row, t[2].row, t[0].weight, t[1].weight, t[2].weight,
                      width);
  } else {
    scanline_mix4_f32(out, t[0].row, t[1].row, t[2].row, t[3].row, t[0].weight, t[1].weight,
                      t[2].weight, t[3].weight, width);
  }
  for (size_t first = 4; first < taps.size(); first += 4) {
    t = padded<4>(taps.subspan(first));
    scanline_add4_f32(out, t[0].row, t[1].row, t[2].row, t[3].row, t[0].weight, t[1].weight,
                      t[2].weight, t[3].weight, width);
  }
}

void filter_row(float* out, const float* in, std::span<const float> half, int width, int spacing) {
  if (half.size() == 3) {
    return scanline_centre_pairs2_f32(out, in, in - spacing, in + spacing, in - 2 * spacing,
                                      in + 2 * spacing, half[0], half[1], half[2], width);
  }
  const bool fused = half.size() > 3;
  if (fused) {
    scanline_centre_pairs3_f32(out, in, in - spacing, in + spacing, in - 2 * spacing,
                               in + 2 * spacing, in - 3 * spacing, in + 3 * spacing, half[0],
                               half[1], half[2], half[3], width);
  } else {
    scanline_mix1_f32(out, in, half[0], width);
  }
  for (size_t k = fused ? 4 : 1; k < half.size();) {
    std::array<int, 3> d{};
    std::array<float, 3> w{};
    int pairs = 0;
    const int most = half.size() - k == 4 ? 2 : 3;  // Three and then one would waste a pair.
    for (; k < half.size() && pairs < most; ++k) {
      if (half[k] == 0) continue;
      d[pairs] = static_cast<int>(k) * spacing;
      w[pairs++] = half[k];
    }
    if (pairs > 2) {
      scanline_add_pairs3_f32(out, in - d[0], in + d[0], in - d[1], in + d[1], in - d[2], in + d[2],
                              w[0], w[1], w[2], width);
    } else if (pairs > 0) {
      scanline_add_pairs2_f32(out, in - d[0], in + d[0], in - d[1], in + d[1], w[0], w[1], width);
    }
  }
}

void multiply_rows(float* out, const float* a, const float* b, int width) {
  scanline_multiply_f32(out, a, b, width);
}

void quadrature_row(float* out, const float* in, const float* p, const float* q, int width) {
  scanline_quadrature_f32(out, in - 1, in, in + 1, p, q, width);
}

void load_row(float* out, const uint8_t* in, int width, Scale scale) {
  scanline_load_u8(out, in, scale.gain, scale.offset, width);
}

void load_row(float* out, const uint16_t* in, int width, Scale scale) {
  scanline_load_u16(out, in, scale.gain, scale.offset, width);
}

}  // namespace scanline
