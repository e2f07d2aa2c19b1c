// The fixed steps of composite decoding, on rows of signed samples (gated/model.h). They work in
// whole vectors, so every row but one of `raw` samples needs kGatedSlack of margin. Results are
// held to kSignedLimit.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <span>

namespace scanline {

// From -1 to 1, in 1/32768.
int16_t signed_weight(float value);

// out = (raw - zero) gain.
void scale_samples(int16_t* out, const uint16_t* raw, int width, int zero, float gain);

struct SignedTap {
  const int16_t* row;
  int16_t weight;
};
inline constexpr int kMaxSignedTaps = 5;

// out = sum(weight row), each product rounded. `out` may be a row that is not offset.
void mix_signed(int16_t* out, std::span<const SignedTap> taps, int width);
inline void mix_signed(int16_t* out, std::initializer_list<SignedTap> taps, int width) {
  mix_signed(out, std::span(taps.begin(), taps.size()), width);
}

// Weights that repeat every four samples.
using Cycle = std::array<int16_t, 4>;

// out[x] = in[x] p[x] + (in[x + 1] - in[x - 1]) q[x]. At four samples a cycle the difference is
// twice the carrier in quadrature, so this turns or demodulates it.
void turn_signed(int16_t* out, const int16_t* in, const Cycle& p, const Cycle& q, int width);

// These two give 8-bit codes. out = (raw - black) 219 / range - colour, with every bit of `raw`.
void luma_floats(float* out, const uint16_t* raw, const int16_t* colour, int width, int black,
                 int range);
void signed_floats(float* out, const int16_t* in, int width);

}  // namespace scanline
