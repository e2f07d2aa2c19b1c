#include "common/motion/work_rows.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/motion/work_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/motion/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::motion::HWY_NAMESPACE {
namespace {

template <class T>
void read_codes(const T* in, RowFormat format, int16_t* out) {
  const int up = std::max(kWorkDepth - format.depth, 0);
  const int down = std::max(format.depth - kWorkDepth, 0);
  along_row(format.width, [&](auto d, int x) HWY_ATTR {
    const auto codes = hn::Min(load_codes(d, in + x), hn::Set(d, (1 << format.depth) - 1));
    hn::StoreU(hn::ShiftRightSame(hn::ShiftLeftSame(codes, up), down), d,
               reinterpret_cast<uint16_t*>(out) + x);
  });
}

HWY_INLINE Vec binomial(Vec a, Vec b, Vec c) {
  return times(hn::Add(hn::Add(a, c), hn::Add(b, b)), all(1 << 13));
}

}  // namespace

void read_row(const void* in, RowFormat format, int16_t* out) {
  if (format.depth == 8) return read_codes(static_cast<const uint8_t*>(in), format, out);
  read_codes(static_cast<const uint16_t*>(in), format, out);
}

void smooth_row(const int16_t* in, std::ptrdiff_t stride, int16_t* out, int width) {
  constexpr int kPart = 64 * kRun;
  HWY_ALIGN int16_t columns[kPart + 2 * kRun];  // From one sample before the part.
  for (int left = 0; left < width; left += kPart, in += kPart, out += kPart) {
    const std::ptrdiff_t count = std::min(kPart, width - left);
#pragma GCC unroll 4
    for (std::ptrdiff_t x = 0; x < count + 2; x += kLanes) {
      const int16_t* at = in + x - 1;
      store(binomial(load(at - stride), load(at), load(at + stride)), columns + x);
    }
#pragma GCC unroll 4
    for (std::ptrdiff_t x = 0; x < count; x += kLanes) {
      store(binomial(load(columns + x), load(columns + x + 1), load(columns + x + 2)), out + x);
    }
  }
}

}  // namespace scanline::motion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::motion {

HWY_EXPORT(read_row);
HWY_EXPORT(smooth_row);

void read_row(const void* in, RowFormat format, int16_t* out) {
  HWY_DYNAMIC_DISPATCH(read_row)(in, format, out);
}

void smooth_row(const int16_t* in, std::ptrdiff_t stride, int16_t* out, int width) {
  HWY_DYNAMIC_DISPATCH(smooth_row)(in, stride, out, width);
}

}  // namespace scanline::motion
#endif
