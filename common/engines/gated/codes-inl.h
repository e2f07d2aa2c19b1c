// Between a picture's codes and the signed samples of a gated model. Compiled once for each target.
#if defined(SCANLINE_CODES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_CODES_INL
#undef SCANLINE_CODES_INL
#else
#define SCANLINE_CODES_INL
#endif

#include <algorithm>

#include "common/base/vectors-inl.h"
#include "common/engines/gated/band.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// Bytes in order, as shorts; and back, held to 0..255.
HWY_INLINE Shorts load_bytes(const uint8_t* from) {
#if SCANLINE_X86
  const hwy::HWY_NAMESPACE::ScalableTag<int16_t> shorts;
  const hwy::HWY_NAMESPACE::Rebind<uint8_t, decltype(shorts)> bytes;
  return (Shorts)PromoteTo(shorts, LoadU(bytes, from)).raw;
#else
  return __builtin_convertvector(load<VectorOf<uint8_t, kShorts>::Type>(from), Shorts);
#endif
}
HWY_INLINE void store_bytes(Shorts values, uint8_t* to) {
  const Shorts packed = in_order(pack_bytes(values, values));
  std::memcpy(to, &packed, kShorts);
}

// Calls take(x, words) along a row of codes, which are shifted up to fill 16 bits. The row needs no
// margin: the last vector overlaps the one before, or if it is the only one is filled with zeros.
template <class Take>
HWY_INLINE void read_words(const uint8_t* row, int width, int depth, const Take& take) {
  uint8_t spare[kVectorBytes] = {};
  if (width < kShorts) {
    std::copy_n(row, depth > 8 ? 2 * width : width, spare);
    row = spare;
  }
  const auto along = [&](const auto& read) HWY_ATTR {
    const std::ptrdiff_t last = std::max(width - kShorts, 0);
    for (std::ptrdiff_t x = 0; x < last; x += kShorts) take(x, read(x));
    take(last, read(last));
  };
  if (depth > 8) {
    along([&](std::ptrdiff_t x)
              HWY_ATTR { return shift_words_left(load(row + 2 * x), 16 - depth); });
  } else {
    along([&](std::ptrdiff_t x) HWY_ATTR { return shift_words_left(load_bytes(row + x), 8); });
  }
}

// The inverse, with rounding. make(x) gives the words, perhaps twice for one place.
template <class Make>
HWY_INLINE void write_words(uint8_t* row, int width, int depth, const Make& make) {
  uint8_t spare[kVectorBytes];
  uint8_t* to = width < kShorts ? spare : row;
  const Shorts half = all(1 << (16 - depth) >> 1);
  const auto along = [&](int shift, const auto& write) HWY_ATTR {
    const auto one = [&](std::ptrdiff_t x) HWY_ATTR {
      write(shift_words_right(add_words_saturated(make(x), half), shift), x);
    };
    const std::ptrdiff_t last = std::max(width - kShorts, 0);
    for (std::ptrdiff_t x = 0; x < last; x += kShorts) one(x);
    one(last);
  };
  if (depth > 8) {
    along(16 - depth, [&](Shorts codes, std::ptrdiff_t x) HWY_ATTR { store(codes, to + 2 * x); });
  } else {
    along(8, [&](Shorts codes, std::ptrdiff_t x) HWY_ATTR { store_bytes(codes, to + x); });
  }
  if (to == spare) std::copy_n(spare, depth > 8 ? 2 * width : width, row);
}

// Signed samples are words over four, less half their range.
HWY_INLINE Shorts signed_of(Shorts words) { return (words ^ all(INT16_MIN)) >> 2; }

// Adds a change in signed samples to words, within their range.
HWY_INLINE Shorts corrected(Shorts words, Shorts change) {
  change = add_saturated(change, change);
  return add_saturated(add_saturated(words ^ all(INT16_MIN), change), change) ^ all(INT16_MIN);
}

// Copies a row of codes, adding change(x, words) in signed samples. The rows must not overlap.
template <class Change>
HWY_INLINE void correct_row(const uint8_t* from, uint8_t* to, int width, int depth,
                            const Change& change) {
  uint8_t spare[kVectorBytes] = {};
  if (width < kShorts) {
    std::copy_n(from, depth > 8 ? 2 * width : width, spare);
    from = spare;
  }
  write_words(to, width, depth, [&](std::ptrdiff_t x) HWY_ATTR {
    const Shorts words = depth > 8 ? shift_words_left(load(from + 2 * x), 16 - depth)
                                   : shift_words_left(load_bytes(from + x), 8);
    return corrected(words, change(x, words));
  });
}

// Repeats the ends of a row into kReach samples of its margins.
template <int kReach = kGatedReach>
HWY_INLINE void extend(int16_t* row, int width) {
  static_assert(kReach + kShorts <= kGatedSlack + kGatedReach);
  const Shorts first = all(row[0]);
  const Shorts last = all(row[width - 1]);
  for (int x = 0; x < kReach; x += kShorts) {
    store(first, row - kShorts - x);
    store(last, row + width + x);
  }
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
