#include "common/restore/lines/line_rows.h"

#include <algorithm>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/lines/line_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::lines::HWY_NAMESPACE {

using namespace scanline::HWY_NAMESPACE;

using Run = VectorOf<int16_t, std::min(kVectorBytes, 32)>::Type;
constexpr int kRunBytes = sizeof(Run);

void compare_segments(const uint8_t* a, const uint8_t* b, int count, SegmentSums* out) {
  for (int segment = 0; segment < count; ++segment) {
    Like<int32_t, Run> sums[4] = {};
    const auto add = [&](Run p, Run q, Run e) HWY_ATTR {
      sums[0] += pair_products(p + q, p + q);
      sums[1] += pair_products(p, q);
      sums[2] += pair_products(p + q, e);
      sums[3] += pair_products(e, e);
    };
    const auto even = [](const uint8_t* at) HWY_ATTR { return load<Run>(at) & 255; };
    const auto odd = [](const uint8_t* at) HWY_ATTR { return shift_words_right(load<Run>(at), 8); };
    for (int x = 0; x < kSegment; x += kRunBytes, a += kRunBytes, b += kRunBytes) {
      add(odd(a) - even(a - 1), odd(b) - even(b - 1), even(a) - even(b));
      add(odd(a + 1) - even(a), odd(b + 1) - even(b), odd(a) - odd(b));
    }
    out[segment] = {sum_of_lanes(sums[0]), sum_of_lanes(sums[1]), sum_of_lanes(sums[2]),
                    sum_of_lanes(sums[3])};
  }
}

template <class T>
HWY_INLINE void interpolate_plainly(const T* in, Taps taps, int max_code, T* __restrict out,
                                    int width) {
  for (int x = 0; x < width; ++x) {
    int sum = kTapUnit / 2;
    for (int i = 0; i < kTaps; ++i) sum += taps[i] * in[x + i];
    out[x] = static_cast<T>(std::clamp(sum >> 7, 0, max_code));
  }
}

void interpolate_words(const uint16_t* in, const Taps& taps, int max_code, uint16_t* out,
                       int width) {
  interpolate_plainly(in, taps, max_code, out, width);
}

void interpolate_bytes(const uint8_t* in, const Taps& taps, uint8_t* out, int width) {
  // A signed byte cannot hold a whole unit.
  if (width < kRunBytes || std::ranges::max(taps) >= kTapUnit) {
    interpolate_plainly(in, taps, 255, out, width);
    return;
  }
  using Words = Like<uint16_t, Run>;
  // The sums span more than a short does, so they are lifted above 0 and taken as unsigned.
  constexpr int kLift = 80;
  // Each large tap is paired with a small one, so that no pair saturates.
  Run pairs[kTaps / 2];
  for (int i = 0; i < kTaps / 2; ++i) {
    pairs[i] = all<Run>(taps[i + kTaps / 2] * 256 + (taps[i] & 255));
  }
  for (int next = 0; next < width; next += kRunBytes) {
    const int x = std::min(next, width - kRunBytes);
    auto first = (Words)all<Run>(kLift * kTapUnit + kTapUnit / 2);
    auto second = first;
    for (int i = 0; i < kTaps / 2; ++i) {
      const Run left = load<Run>(in + x + i);
      const Run right = load<Run>(in + x + i + kTaps / 2);
      first += (Words)byte_products(zip_first_bytes(left, right), pairs[i]);
      second += (Words)byte_products(zip_second_bytes(left, right), pairs[i]);
    }
    store(pack_bytes((Run)(first >> 7) - kLift, (Run)(second >> 7) - kLift), out + x);
  }
}

}  // namespace scanline::lines::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::lines {

HWY_EXPORT(compare_segments);
HWY_EXPORT(interpolate_bytes);
HWY_EXPORT(interpolate_words);

void compare_segments(const uint8_t* a, const uint8_t* b, int count, SegmentSums* out) {
  HWY_DYNAMIC_DISPATCH(compare_segments)(a, b, count, out);
}

void interpolate_row(const uint8_t* in, const Taps& taps, int /*max_code*/, uint8_t* out,
                     int width) {
  HWY_DYNAMIC_DISPATCH(interpolate_bytes)(in, taps, out, width);
}

void interpolate_row(const uint16_t* in, const Taps& taps, int max_code, uint16_t* out, int width) {
  HWY_DYNAMIC_DISPATCH(interpolate_words)(in, taps, max_code, out, width);
}

}  // namespace scanline::lines
#endif
