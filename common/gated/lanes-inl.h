// The two kinds of arithmetic that the gated kernel runs on. Compiled once for each target.
#if defined(SCANLINE_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_LANES_INL
#undef SCANLINE_LANES_INL
#else
#define SCANLINE_LANES_INL
#endif

#include "common/gated/gate-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// Each kind has two ways to add up a term: Taps, for the filter, and Sizes, for the features.
// Floats hold samples as they are, so deep formats keep every bit.
struct FloatLanes {
  using Lane = float;
  static constexpr int kLanes = kFloatLanes;
  static constexpr int kPerWord = 1;    // Samples in 32 bits.
  static constexpr int kRegisters = 1;  // For a vector of sums.

  static AlignedVector<float>& memory(GatedScratch& scratch) { return scratch.floats; }

  struct Taps {
    using Vec = FloatVec;
    static HWY_INLINE Vec load(const float* from) { return hn::LoadU(Floats(), from); }
    static HWY_INLINE Vec add(Vec a, Vec b) { return hn::Add(a, b); }
    static HWY_INLINE Vec subtract(Vec a, Vec b) { return hn::Sub(a, b); }
    static HWY_INLINE Vec zero() { return hn::Zero(Floats()); }
    static HWY_INLINE FloatVec encode(FloatVec weight) { return weight; }
    static HWY_INLINE Vec multiply_add(Vec term, FloatVec weight, Vec sum) {
      return hn::MulAdd(term, weight, sum);
    }
    template <class T>
    static HWY_INLINE void store(Vec value, int max_code, T* to) {
      if constexpr (std::is_same_v<T, float>) {
        hn::StoreU(value, Floats(), to);
      } else {
        const hn::Rebind<T, Floats> narrow;
        const auto codes = hn::Min(hn::NearestInt(value), hn::Set(Ints(), max_code));
        hn::StoreU(hn::DemoteTo(narrow, codes), narrow, to);
      }
    }
  };

  struct Sizes : Taps {
    static constexpr bool kAverages = false;
    static HWY_INLINE Vec size(Vec term) { return hn::Abs(term); }
    static HWY_INLINE FloatVec floats(Vec sums) { return sums; }
  };
};

#if HWY_TARGET == HWY_SCALAR
struct ByteLanes : FloatLanes {
  struct Sizes : FloatLanes::Sizes {
    static constexpr bool kAverages = true;
    static HWY_INLINE Vec add(Vec a, Vec b) {
      return hn::Ceil(hn::Mul(hn::Add(a, b), hn::Set(Floats(), 0.5F)));
    }
  };
};
#else
// 8-bit samples stay bytes in memory, which is a quarter of the loads.
struct ByteLanes {
  using Lane = uint8_t;
  using Bytes = hn::Repartition<uint8_t, Floats>;
  using Shorts = hn::Repartition<int16_t, Floats>;
  static constexpr int kLanes = 4 * kFloatLanes;
  static constexpr int kPerWord = 4;
  static constexpr int kRegisters = 2;

  static AlignedVector<uint8_t>& memory(GatedScratch& scratch) { return scratch.bytes; }

  // Even and odd samples go apart, which needs no shuffle. Weights are in 1/32768, sums in 1/32.
  struct Taps {
    using Half = hn::Vec<Shorts>;
    struct Vec {
      HWY_INLINE Vec() {}  // An implicit one would lack the target's attributes.
      HWY_INLINE Vec(Half even, Half odd) : low(even), high(odd) {}
      Half low;
      Half high;
    };
    static HWY_INLINE Vec load(const uint8_t* from) {
      const auto both = hn::BitCast(hn::RebindToUnsigned<Shorts>(), hn::LoadU(Bytes(), from));
      return {hn::And(hn::BitCast(Shorts(), both), hn::Set(Shorts(), 255)),
              hn::BitCast(Shorts(), hn::ShiftRight<8>(both))};
    }
    static HWY_INLINE Vec add(const Vec& a, const Vec& b) {
      return {hn::Add(a.low, b.low), hn::Add(a.high, b.high)};
    }
    static HWY_INLINE Vec subtract(const Vec& a, const Vec& b) {
      return {hn::Sub(a.low, b.low), hn::Sub(a.high, b.high)};
    }
    static HWY_INLINE Vec zero() { return {hn::Zero(Shorts()), hn::Zero(Shorts())}; }
    // The weight in both halves of its word, so that spreading words spreads weights.
    static HWY_INLINE FloatVec encode(FloatVec weight) {
      const Ints d;
      const auto fixed =
          hn::Min(hn::NearestInt(hn::Mul(weight, hn::Set(Floats(), 32768))), hn::Set(d, 32767));
      return hn::BitCast(Floats(), hn::OrAnd(hn::ShiftLeft<16>(fixed), fixed, hn::Set(d, 0xffff)));
    }
    static HWY_INLINE Vec multiply_add(const Vec& term, FloatVec weight, const Vec& sum) {
      const Half fixed = hn::BitCast(Shorts(), weight);
      return add(sum, {hn::MulFixedPoint15(hn::ShiftLeft<5>(term.low), fixed),
                       hn::MulFixedPoint15(hn::ShiftLeft<5>(term.high), fixed)});
    }
    static HWY_INLINE Half codes(Half sum) {
      const Half rounded = hn::ShiftRight<5>(hn::SaturatedAdd(sum, hn::Set(Shorts(), 16)));
      return hn::Clamp(rounded, hn::Zero(Shorts()), hn::Set(Shorts(), 255));
    }
    static HWY_INLINE void store(const Vec& sum, int /*max_code*/, uint8_t* to) {
      const Half both = hn::Or(codes(sum.low), hn::ShiftLeft<8>(codes(sum.high)));
      hn::StoreU(hn::BitCast(Bytes(), both), Bytes(), to);
    }
  };

  struct Sizes {
    using Vec = hn::Vec<Bytes>;
    static constexpr bool kAverages = true;
    static HWY_INLINE Vec load(const uint8_t* from) { return hn::LoadU(Bytes(), from); }
    static HWY_INLINE Vec add(Vec a, Vec b) { return hn::AverageRound(a, b); }
    static HWY_INLINE Vec subtract(Vec a, Vec b) {
      return hn::Or(hn::SaturatedSub(a, b), hn::SaturatedSub(b, a));
    }
    static HWY_INLINE hn::Vec<Ints> size(Vec term) {
      return hn::BitCast(Ints(), hn::SumsOf8(term));
    }
    static HWY_INLINE FloatVec floats(hn::Vec<Ints> sums) { return hn::ConvertTo(Floats(), sums); }
  };
};
#endif

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
