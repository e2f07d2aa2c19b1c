// The fixed-tap engine: weighted sums of rows, run as ORC programs. A row offset by some samples
// is a horizontal delay, and a row of another line or field is a line or field delay.
// Outputs must not overlap inputs unless stated. Nothing here allocates.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

namespace scanline {

template <class T>
struct Tap {
  const T* row;
  float weight;
};

// out = sum(weight * row), to within one code, held to 0..max_code. Weights that are multiples of
// 1/16 give the exactly rounded sum.
void mix_rows(uint8_t* out, std::span<const Tap<uint8_t>> taps, int width, int max_code);
void mix_rows(uint16_t* out, std::span<const Tap<uint16_t>> taps, int width, int max_code);

// out = sum(weight * row). `out` may be one of the first four rows.
void mix_rows(float* out, std::span<const Tap<float>> taps, int width);
inline void mix_rows(float* out, std::initializer_list<Tap<float>> taps, int width) {
  mix_rows(out, std::span(taps.begin(), taps.size()), width);
}

// A symmetric filter, given from the centre outwards:
//   out[x] = half[0] in[x] + sum(half[k] (in[x - k spacing] + in[x + k spacing])).
// `in` must be readable that far past both ends. Zero taps past the fourth cost nothing.
void filter_row(float* out, const float* in, std::span<const float> half, int width,
                int spacing = 1);

// out = a * b. `out` may be either.
void multiply_rows(float* out, const float* a, const float* b, int width);

// out[x] = in[x] p[x] + (in[x + 1] - in[x - 1]) q[x]. At four samples a cycle the difference is
// twice the carrier in quadrature, so this turns or demodulates it.
void quadrature_row(float* out, const float* in, const float* p, const float* q, int width);

// y = gain * x + offset.
struct Scale {
  float gain = 1;
  float offset = 0;

  Scale inverse() const { return {1 / gain, -offset / gain}; }
};

void load_row(float* out, const uint8_t* in, int width, Scale scale = {});
void load_row(float* out, const uint16_t* in, int width, Scale scale = {});

// Scales, rounds, and holds to 0..max_code. A NaN gives 0.
void store_row(uint8_t* out, const float* in, int width, int max_code, Scale scale = {});
void store_row(uint16_t* out, const float* in, int width, int max_code, Scale scale = {});

}  // namespace scanline
