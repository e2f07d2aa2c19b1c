// store_row() of rows.h, which every path in floats ends in.
#include "common/base/simd.h"
#include "common/engines/taps/rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/engines/taps/store_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

template <class T>
void store_codes(T* out, const float* in, int width, int max_code, Scale scale) {
  using Floats = Like<float, Shorts>;
  constexpr int kStep = kVectorBytes / sizeof(T);
  const Floats top = Floats{} + static_cast<float>(max_code);
  const float offset = scale.offset + 0.5F;
  const auto codes = [&](const float* from, int part) HWY_ATTR {
    const Floats value = load<Floats>(from + part * kShorts / 2) * scale.gain + offset;
    return __builtin_convertvector(smaller(larger(value, Floats{}), top), Ints);
  };
  const auto step = [&](const float* from) HWY_ATTR {
    if constexpr (sizeof(T) == 1) {
      return in_order_twice(
          pack_bytes(pack(codes(from, 0), codes(from, 1)), pack(codes(from, 2), codes(from, 3))));
    } else {
      return in_order(pack(codes(from, 0) - 32768, codes(from, 1) - 32768)) ^ all(INT16_MIN);
    }
  };
  if (width < kStep) {
    float padded[kStep] = {};
    std::memcpy(padded, in, width * sizeof(float));
    const Shorts made = step(padded);
    std::memcpy(out, &made, width * sizeof(T));
    return;
  }
  for (std::ptrdiff_t x = 0; x < width - kStep; x += kStep) store(step(in + x), out + x);
  store(step(in + width - kStep), out + width - kStep);  // It may overlap the one before.
}

}  // namespace

void store_bytes(uint8_t* out, const float* in, int width, int max_code, Scale scale) {
  store_codes(out, in, width, max_code, scale);
}

void store_words(uint16_t* out, const float* in, int width, int max_code, Scale scale) {
  store_codes(out, in, width, max_code, scale);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(store_bytes);
HWY_EXPORT(store_words);

void store_row(uint8_t* out, const float* in, int width, int max_code, Scale scale) {
  HWY_DYNAMIC_DISPATCH(store_bytes)(out, in, width, max_code, scale);
}

void store_row(uint16_t* out, const float* in, int width, int max_code, Scale scale) {
  HWY_DYNAMIC_DISPATCH(store_words)(out, in, width, max_code, scale);
}

}  // namespace scanline
#endif
