#include "common/signal/comb/signal_rows.h"

#include <algorithm>
#include <cmath>

#include "common/base/simd.h"
#include "common/engines/gated/model.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/signal/comb/signal_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

using Floats = Like<float, Shorts>;

HWY_INLINE Shorts limited(Shorts value) {
  return larger(smaller(value, all(kSignedLimit)), all(-kSignedLimit));
}

// Calls step(x, samples less 32768) along a row that has no margin.
template <class Step>
HWY_INLINE void along_raw(const uint16_t* raw, int width, const Step& step) {
  int x = 0;
  for (; x + kShorts <= width; x += kShorts) step(x, load(raw + x) ^ all(INT16_MIN));
  uint16_t last[kShorts] = {};
  std::copy(raw + x, raw + width, last);
  if (x < width) step(x, load(last) ^ all(INT16_MIN));
}

// (a weights[0] + b weights[1] + offset) gain.
HWY_INLINE void store_floats(float* out, Shorts a, Shorts b, Shorts weights, int offset,
                             float gain) {
  a = for_zips(a);
  b = for_zips(b);
  store(__builtin_convertvector(pair_products(zip_first(a, b), weights) + offset, Floats) * gain,
        out);
  store(__builtin_convertvector(pair_products(zip_second(a, b), weights) + offset, Floats) * gain,
        out + kShorts / 2);
}

template <int kCount>
void mix_taps(int16_t* out, const SignedTap* taps, int width) {
  const int16_t* rows[kCount];
  Shorts weights[kCount];
  for (int i = 0; i < kCount; ++i) {
    rows[i] = taps[i].row;
    weights[i] = all(taps[i].weight);
  }
  for (int x = 0; x < width; x += kShorts) {
    Shorts sum = rounded_product(load(rows[0] + x), weights[0]);
    for (int i = 1; i < kCount; ++i)
      sum = add_saturated(sum, rounded_product(load(rows[i] + x), weights[i]));
    store(limited(sum), out + x);
  }
}

}  // namespace

void scale_row(int16_t* out, const uint16_t* raw, int width, int zero, int doublings, int weight) {
  along_raw(raw, width, [=](int x, Shorts samples) HWY_ATTR {
    samples = subtract_saturated(samples, all(zero - 32768));
    for (int i = 0; i < doublings; ++i) samples = add_saturated(samples, samples);
    store(limited(rounded_product(samples, all(weight))), out + x);
  });
}

void mix_row(int16_t* out, std::span<const SignedTap> taps, int width) {
  constexpr decltype(&mix_taps<1>) kByCount[kMaxSignedTaps] = {
      mix_taps<1>, mix_taps<2>, mix_taps<3>, mix_taps<4>, mix_taps<5>};
  kByCount[taps.size() - 1](out, taps.data(), width);
}

void turn_row(int16_t* out, const int16_t* in, const Cycle& p, const Cycle& q, int width) {
  const auto own = (Shorts)(Like<int64_t, Shorts>{} + load<int64_t>(p.data()));
  const auto sides = (Shorts)(Like<int64_t, Shorts>{} + load<int64_t>(q.data()));
  for (int x = 0; x < width; x += kShorts) {
    store(limited(add_saturated(rounded_product(load(in + x), own),
                                rounded_product(load(in + x + 1) - load(in + x - 1), sides))),
          out + x);
  }
}

void luma_row(float* out, const uint16_t* raw, const int16_t* colour, int width, int black,
              int range) {
  constexpr int kFine = 2048;  // Steps to one of `raw`.
  constexpr int kSpan = 219 * kSignedCode;
  const int16_t pair[2] = {kFine, static_cast<int16_t>(-(kFine * range + kSpan / 2) / kSpan)};
  const Shorts weights = all_pairs(pair);
  const float gain = 219.0F / kFine / static_cast<float>(range);
  along_raw(raw, width, [=](int x, Shorts samples) HWY_ATTR {
    store_floats(out + x, samples, load(colour + x), weights, (32768 - black) * kFine, gain);
  });
}

void float_row(float* out, const int16_t* in, int width) {
  for (int x = 0; x < width; x += kShorts)
    store_floats(out + x, load(in + x), Shorts{}, all(1), 0, 1.0F / kSignedCode);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(scale_row);
HWY_EXPORT(mix_row);
HWY_EXPORT(turn_row);
HWY_EXPORT(luma_row);
HWY_EXPORT(float_row);

int16_t signed_weight(float value) {
  return static_cast<int16_t>(std::clamp(std::lrint(32768 * value), -32767L, 32767L));
}

void scale_samples(int16_t* out, const uint16_t* raw, int width, int zero, float gain) {
  const int doublings = std::max(std::ilogb(gain) + 1, 0);
  HWY_DYNAMIC_DISPATCH(scale_row)
  (out, raw, width, std::clamp(zero, 0, 65535), doublings,
   signed_weight(std::ldexp(gain, -doublings)));
}

void mix_signed(int16_t* out, std::span<const SignedTap> taps, int width) {
  HWY_DYNAMIC_DISPATCH(mix_row)(out, taps, width);
}

void turn_signed(int16_t* out, const int16_t* in, const Cycle& p, const Cycle& q, int width) {
  HWY_DYNAMIC_DISPATCH(turn_row)(out, in, p, q, width);
}

void luma_floats(float* out, const uint16_t* raw, const int16_t* colour, int width, int black,
                 int range) {
  HWY_DYNAMIC_DISPATCH(luma_row)(out, raw, colour, width, black, range);
}

void signed_floats(float* out, const int16_t* in, int width) {
  HWY_DYNAMIC_DISPATCH(float_row)(out, in, width);
}

}  // namespace scanline
#endif
