#include "common/motion/flow/image_rows.h"

#include <algorithm>
#include <array>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/motion/flow/image_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Plain loops, which the compiler widens to each target's vectors.
HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

// (a + 2 b + c) >> kShift, at every kStep-th sample. The sum fits 16 bits, so it is quick.
template <int kStep, int kShift>
HWY_INLINE void smooth(int16_t* __restrict out, const int16_t* b, std::ptrdiff_t apart, int count) {
  for (std::ptrdiff_t x = 0; x < count; ++x) {
    const int16_t* at = b + kStep * x;
    const auto sum = static_cast<uint16_t>(at[-apart] + 2 * at[0] + at[apart]);
    out[x] = static_cast<int16_t>(sum >> kShift);
  }
}

}  // namespace

void load_bytes(int16_t* __restrict out, const uint8_t* in, int width) {
  for (int x = 0; x < width; ++x) out[x] = static_cast<int16_t>(in[x] << (kImageBits - 8));
}

void load_words(int16_t* __restrict out, const uint16_t* in, int width, int depth) {
  const auto gain = static_cast<uint16_t>(1 << (16 - depth));
  for (int x = 0; x < width; ++x)
    out[x] = static_cast<int16_t>(static_cast<uint16_t>(in[x] * gain) >> (16 - kImageBits));
}

void smooth_row(int16_t* out, const int16_t* in, std::ptrdiff_t stride, int width, int step) {
  constexpr int kPart = 1024;
  std::array<int16_t, 2 * kPart + 2> columns;
  for (int x = 0; x < width; x += kPart) {
    const int count = std::min(kPart, width - x);
    smooth<1, 2>(columns.data(), in + x * step - 1, stride, count * step + 2);
    if (step == 1) {
      smooth<1, 4>(out + x, columns.data() + 1, 1, count);
    } else {
      smooth<2, 2>(out + x, columns.data() + 1, 1, count);
    }
  }
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(load_bytes);
HWY_EXPORT(load_words);
HWY_EXPORT(smooth_row);

void load_image_row(int16_t* out, const uint8_t* in, int width) {
  HWY_DYNAMIC_DISPATCH(load_bytes)(out, in, width);
}

void load_image_row(int16_t* out, const uint16_t* in, int width, int depth) {
  HWY_DYNAMIC_DISPATCH(load_words)(out, in, width, depth);
}

void smooth_image_row(int16_t* out, const int16_t* in, std::ptrdiff_t stride, int width, int step) {
  HWY_DYNAMIC_DISPATCH(smooth_row)(out, in, stride, width, step);
}

}  // namespace scanline
#endif
