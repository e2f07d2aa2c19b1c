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

// Floats hold samples as they are, so deep formats keep every bit.
struct FloatLanes {
  using Lane = float;
  using Tag = Floats;
  using Vec = FloatVec;
  static constexpr int kLanes = kFloatLanes;
  static constexpr int kPerWord = 1;  // Samples in 32 bits.
  static constexpr float kGain = 1;

  static AlignedVector<float>& memory(GatedScratch& scratch) { return scratch.floats; }

  template <class T>
  static HWY_INLINE Vec load(const T* from) {
    if constexpr (std::is_same_v<T, float>) {
      return hn::LoadU(Tag(), from);
    } else {
      return hn::ConvertTo(Tag(), hn::PromoteTo(Ints(), hn::LoadU(hn::Rebind<T, Tag>(), from)));
    }
  }
  template <class T>
  static HWY_INLINE void store(Vec value, int max_code, T* to) {
    if constexpr (std::is_same_v<T, float>) {
      hn::StoreU(value, Tag(), to);
    } else {
      const hn::Rebind<T, Tag> narrow;
      const auto codes = hn::Min(hn::NearestInt(value), hn::Set(Ints(), max_code));
      hn::StoreU(hn::DemoteTo(narrow, codes), narrow, to);
    }
  }
  static HWY_INLINE Vec add_size(Vec sum, Vec term) { return hn::Add(sum, hn::Abs(term)); }
  static HWY_INLINE FloatVec word_sums(Vec sum) { return sum; }
  static HWY_INLINE FloatVec encode(FloatVec weight) { return weight; }
  static HWY_INLINE Vec decode(FloatVec weight) { return weight; }
  static HWY_INLINE Vec multiply_add(Vec term, Vec weight, Vec sum) {
    return hn::MulAdd(term, weight, sum);
  }
};

#if HWY_TARGET == HWY_SCALAR
using ByteLanes = FloatLanes;
#else
// 8-bit samples as 32 (s - 128), and weights in 1/32768: twice the lanes, and no widening. A
// feature's sum over a column of a cell saturates at 1023 codes.
struct ByteLanes {
  using Lane = int16_t;
  using Tag = hn::Repartition<int16_t, Floats>;
  using Vec = hn::Vec<Tag>;
  static constexpr int kLanes = 2 * kFloatLanes;
  static constexpr int kPerWord = 2;
  static constexpr float kGain = 32;

  static AlignedVector<int16_t>& memory(GatedScratch& scratch) { return scratch.words; }

  static HWY_INLINE Vec load(const uint8_t* from) {
    const Vec codes = hn::PromoteTo(Tag(), hn::LoadU(hn::Rebind<uint8_t, Tag>(), from));
    return hn::Sub(hn::ShiftLeft<5>(codes), hn::Set(Tag(), 128 * 32));
  }
  static HWY_INLINE void store(Vec value, int /*max_code*/, uint8_t* to) {
    const hn::Rebind<uint8_t, Tag> narrow;
    const Vec codes = hn::ShiftRight<5>(hn::SaturatedAdd(value, hn::Set(Tag(), 128 * 32 + 16)));
    hn::StoreU(hn::DemoteTo(narrow, codes), narrow, to);
  }
  static HWY_INLINE Vec add_size(Vec sum, Vec term) { return hn::SaturatedAdd(sum, hn::Abs(term)); }
  static HWY_INLINE FloatVec word_sums(Vec sum) {
    const auto pairs = hn::BitCast(Ints(), sum);
    return hn::ConvertTo(
        Floats(), hn::Add(hn::ShiftRight<16>(pairs), hn::And(pairs, hn::Set(Ints(), 0xffff))));
  }
  // The weight in both halves of its word, so that spreading words spreads weights.
  static HWY_INLINE FloatVec encode(FloatVec weight) {
    const Ints d;
    const auto fixed =
        hn::Min(hn::NearestInt(hn::Mul(weight, hn::Set(Floats(), 32768))), hn::Set(d, 32767));
    return hn::BitCast(Floats(), hn::OrAnd(hn::ShiftLeft<16>(fixed), fixed, hn::Set(d, 0xffff)));
  }
  static HWY_INLINE Vec decode(FloatVec weight) { return hn::BitCast(Tag(), weight); }
  static HWY_INLINE Vec multiply_add(Vec term, Vec weight, Vec sum) {
    return hn::Add(sum, hn::MulFixedPoint15(term, weight));
  }
};
#endif

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
