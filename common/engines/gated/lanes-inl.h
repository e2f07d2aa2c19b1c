// The three kinds of sample that the gated kernel runs on. Compiled once for each target.
//
// Each says how two samples join in a term, how a feature's four rows become one vector of sizes
// and such vectors the sizes of whole cells, and how two taps are added into a pair of sums.
#if defined(SCANLINE_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_LANES_INL
#undef SCANLINE_LANES_INL
#else
#define SCANLINE_LANES_INL
#endif

#include <bit>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// Lane i is the sum of the i-th run of kCount lanes in that many vectors, held to 32767.
template <int kCount>
HWY_INLINE Shorts sums_of_runs(const Shorts* parts) {
  if constexpr (kCount == 1) {
    return parts[0];
  } else {
    return in_order(pack(pair_products(sums_of_runs<kCount / 2>(parts), all(1)),
                         pair_products(sums_of_runs<kCount / 2>(parts + kCount / 2), all(1))));
  }
}

struct ByteLanes {
  using Sample = uint8_t;
  using Sum = Shorts;

  static HWY_INLINE Shorts join(Shorts a, Shorts b) { return mean_of_bytes(a, b); }
  static HWY_INLINE Shorts distance(Shorts a, Shorts b) { return byte_distances(a, b); }
  static HWY_INLINE Shorts down(const Shorts* rows) {
    return rows[0] + rows[1] + rows[2] + rows[3];
  }
  template <int kColumns>
  static HWY_INLINE Shorts across(const Shorts* parts) {
    static_assert(kColumns == 8);
    const auto narrow = [](Shorts a, Shorts b) HWY_ATTR { return pack((Ints)a, (Ints)b); };
    return in_order_twice(narrow(narrow(parts[0], parts[1]), narrow(parts[2], parts[3])));
  }

  static HWY_INLINE Sum start() { return all(32); }
  static HWY_INLINE void add_taps(Shorts a, Shorts b, const Shorts* weights, Sum* sums) {
    sums[0] = add_saturated(sums[0], byte_products(zip_first_bytes(a, b), weights[0]));
    sums[1] = add_saturated(sums[1], byte_products(zip_second_bytes(a, b), weights[1]));
    in_register(sums[0]);
    in_register(sums[1]);
  }
  static HWY_INLINE Shorts result(const Sum* sums) {
    return pack_bytes(sums[0] >> 6, sums[1] >> 6);
  }
};

// What both kinds of 16-bit sample share. A code is 32 << kSizeShift, and one is 1 << kWeightBits.
template <int kSizeShift, int kWeightBits>
struct ShortLanes {
  using Sum = Ints;

  static HWY_INLINE Shorts down(const Shorts* rows) {
    return shift_words_right(
        mean_of_words(mean_of_words(rows[0], rows[1]), mean_of_words(rows[2], rows[3])),
        kSizeShift);
  }
  template <int kColumns>
  static HWY_INLINE Shorts across(const Shorts* parts) {
    return sums_of_runs<kColumns>(parts) >> std::countr_zero(unsigned{kColumns});
  }

  static HWY_INLINE Sum start() { return Ints{} + (1 << (kWeightBits - 1)); }
  // Sums may wrap round on the way.
  static HWY_INLINE void add_taps(Shorts a, Shorts b, const Shorts* weights, Sum* sums) {
    using Bits = Like<uint32_t, Shorts>;
    sums[0] = (Ints)((Bits)sums[0] + (Bits)pair_products(zip_first(a, b), weights[0]));
    sums[1] = (Ints)((Bits)sums[1] + (Bits)pair_products(zip_second(a, b), weights[1]));
    in_register(sums[0]);
    in_register(sums[1]);
  }
  static HWY_INLINE Shorts result(const Sum* sums) {
    return pack(sums[0] >> kWeightBits, sums[1] >> kWeightBits);
  }
};

// Deep pictures, shifted up to fill 16 bits. Products are signed, so taps lose half the range and
// the result regains it.
struct WordLanes : ShortLanes<3, 6> {
  using Sample = uint16_t;

  static HWY_INLINE Shorts join(Shorts a, Shorts b) { return mean_of_words(a, b); }
  static HWY_INLINE Shorts distance(Shorts a, Shorts b) {
    return excess_of_words(a, b) | excess_of_words(b, a);
  }
  static HWY_INLINE void add_taps(Shorts a, Shorts b, const Shorts* weights, Sum* sums) {
    ShortLanes::add_taps(a ^ all(INT16_MIN), b ^ all(INT16_MIN), weights, sums);
  }
  static HWY_INLINE Shorts result(const Sum* sums) {
    return ShortLanes::result(sums) ^ all(INT16_MIN);
  }
};

struct SignedLanes : ShortLanes<1, 14> {
  using Sample = int16_t;

  static HWY_INLINE Shorts join(Shorts a, Shorts b) { return a + b; }
  static HWY_INLINE Shorts distance(Shorts a, Shorts b) {
    return magnitude(subtract_saturated(a, b));
  }
};

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
