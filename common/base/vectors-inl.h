// Integer vectors, compiled once for each of Highway's targets. Highway 1.0 lacks the products of
// pairs that the kernels are built on, and its scalar target has one lane, so no pairs at all.
// Each operation is one x86 instruction, and elsewhere the same result in the compiler's own
// vectors of 16 bytes. Zips and packs work within each block of 16 bytes.
#if defined(SCANLINE_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_VECTORS_INL
#undef SCANLINE_VECTORS_INL
#else
#define SCANLINE_VECTORS_INL
#endif

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "common/base/simd.h"

#include <hwy/highway.h>

#undef SCANLINE_X86
#undef SCANLINE_EITHER
#undef SCANLINE_UNROLL
#undef SCANLINE_LOOP
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
#include <immintrin.h>
#define SCANLINE_X86 1
// The body of a function of `a` and `b`: the instruction, or else the portable expression.
#define SCANLINE_EITHER(Result, instruction, ...)                \
  if constexpr (sizeof(a) == 16) {                               \
    return (Result)_mm_##instruction((__m128i)a, (__m128i)b);    \
  } else if constexpr (sizeof(a) == 32) {                        \
    return (Result)_mm256_##instruction((__m256i)a, (__m256i)b); \
  } else {                                                       \
    return (Result)_mm512_##instruction((__m512i)a, (__m512i)b); \
  }
#else
#define SCANLINE_X86 0
#define SCANLINE_EITHER(Result, instruction, ...) return (Result)(__VA_ARGS__);
#endif

// Unrolling a loop over a constant table turns the table into code. Where speed is not the point,
// that would only slow the build.
#if (SCANLINE_X86 || HWY_ARCH_ARM) && !defined(__SANITIZE_ADDRESS__)
#define SCANLINE_UNROLL _Pragma("GCC unroll 128")
#else
#define SCANLINE_UNROLL SCANLINE_LOOP
#endif
#define SCANLINE_LOOP _Pragma("GCC unroll 1")

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

template <class T, int kBytes>
struct VectorOf {
  typedef T Type __attribute__((vector_size(kBytes)));
};
// The vector as wide as V with lanes of T.
template <class T, class V>
using Like = typename VectorOf<T, sizeof(V)>::Type;

// NOLINTNEXTLINE(bugprone-branch-clone): they are the same only for SSE4.
constexpr int kVectorBytes = !SCANLINE_X86 ? 16 : HWY_MAX_BYTES;
// Bytes and unsigned words travel as Shorts too; the operation's name says how it reads them.
using Shorts = VectorOf<int16_t, kVectorBytes>::Type;
using Ints = Like<int32_t, Shorts>;
constexpr int kShorts = kVectorBytes / 2;

template <class V = Shorts>
HWY_INLINE V load(const void* from) {
  V vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

// A vector of one or two blocks of 16 bytes, the second from `step` bytes after the first.
template <class V>
HWY_INLINE V load_blocks(const uint8_t* from, [[maybe_unused]] std::ptrdiff_t step) {
#if SCANLINE_X86
  if constexpr (sizeof(V) == 32) {
    return (V)_mm256_inserti128_si256(_mm256_castsi128_si256(load<__m128i>(from)),
                                      load<__m128i>(from + step), 1);
  }
#endif
  return load<V>(from);
}

template <class V>
HWY_INLINE void store(V vector, void* to) {
  std::memcpy(to, &vector, sizeof vector);
}

template <class V = Shorts>
HWY_INLINE V all(int value) {
  return V{} + static_cast<int16_t>(value);
}

// The two shorts at `from`, in every pair of lanes.
template <class V = Shorts>
HWY_INLINE V all_pairs(const void* from) {
  return (V)(Like<int32_t, V>{} + load<int32_t>(from));
}

template <class V>
HWY_INLINE V larger(V a, V b) {
  return a > b ? a : b;
}

template <class V>
HWY_INLINE V smaller(V a, V b) {
  return a < b ? a : b;
}

// As unsigned words.
template <class V>
HWY_INLINE V magnitude(V a) {
#if SCANLINE_X86
  if constexpr (sizeof(a) == 16) {
    return (V)_mm_abs_epi16((__m128i)a);
  } else if constexpr (sizeof(a) == 32) {
    return (V)_mm256_abs_epi16((__m256i)a);
  } else {
    return (V)_mm512_abs_epi16((__m512i)a);
  }
#else
  return a < 0 ? (V)(-(Like<uint16_t, V>)a) : a;
#endif
}

// Of four or eight 32-bit lanes.
template <class V>
HWY_INLINE int sum_of_lanes(V lanes) {
  if constexpr (sizeof lanes == 32) {
    return sum_of_lanes(__builtin_shufflevector(lanes, lanes, 0, 1, 2, 3) +
                        __builtin_shufflevector(lanes, lanes, 4, 5, 6, 7));
  } else {
    lanes += __builtin_shufflevector(lanes, lanes, 2, 3, 0, 1);
    return (lanes + __builtin_shufflevector(lanes, lanes, 1, 0, 3, 2))[0];
  }
}

// Starts to fetch kRows rows at one column, from row `first`. They need not exist.
template <int kRows, class T>
HWY_INLINE void prefetch_rows(const T* column, std::ptrdiff_t stride, int first) {
  SCANLINE_UNROLL
  for (int row = 0; row < kRows; ++row) {
    const uintptr_t at = reinterpret_cast<uintptr_t>(column) + (first + row) * stride * sizeof(T);
    __builtin_prefetch(reinterpret_cast<const void*>(at));
  }
}

// Stops the compiler from keeping what it loaded for a later use, and so spilling it.
HWY_INLINE void forget_memory() { asm volatile("" ::: "memory"); }

// Has the value in a register at this point. That stops the compiler from loading it again for each
// use, and from regrouping a long sum into more terms than there are registers.
template <class V>
HWY_INLINE void in_register([[maybe_unused]] V& value) {
#if SCANLINE_X86 && !defined(__SANITIZE_ADDRESS__)
  V copy = value;  // An element of an array would keep the whole array in memory.
  asm volatile("" : "+v"(copy));
  value = copy;
#endif
}

// `step` further on. The compiler is not told so, or it would keep a table of every row's offset.
template <class T>
HWY_INLINE T* stepped(T* at, std::ptrdiff_t step) {
  at += step;
  asm("" : "+r"(at));
  return at;
}

template <class V>
HWY_INLINE V shift_words_right(V a, int bits) {
  return (V)((Like<uint16_t, V>)a >> bits);
}

template <class V>
HWY_INLINE V shift_words_left(V a, int bits) {
  return (V)((Like<uint16_t, V>)a << bits);
}

#if !SCANLINE_X86
namespace portable {

using Bytes = Like<uint8_t, Shorts>;
using Words = Like<uint16_t, Shorts>;
using Doubles = Like<uint32_t, Shorts>;

template <class V>
HWY_INLINE V excess(V a, V b) {
  return larger(a, b) - b;
}
template <class V>
HWY_INLINE V mean(V a, V b) {
  return (a | b) - ((a ^ b) >> 1);
}
// A sum that wrapped round has the sign of neither term.
HWY_INLINE Shorts add(Shorts a, Shorts b) {
  const auto sum = (Shorts)((Words)a + (Words)b);
  return ((a ^ sum) & (b ^ sum)) < 0 ? (a >> 15) ^ 32767 : sum;
}
HWY_INLINE Ints even(Shorts a) { return (Ints)((Doubles)a << 16) >> 16; }
HWY_INLINE Ints odd(Shorts a) { return (Ints)a >> 16; }
HWY_INLINE Doubles rounded_product(Shorts a, Shorts b) {
  return ((Doubles)((even(a) * even(b) + 16384) >> 15) & 0xffff) |
         (Doubles)((odd(a) * odd(b) + 16384) >> 15) << 16;
}
HWY_INLINE auto sums_of_eight(Bytes a) {
  auto sums = (Like<uint64_t, Shorts>)(((Words)a & 255) + ((Words)a >> 8));
  sums += sums >> 32;
  return (sums + (sums >> 16)) & 0xffff;
}
HWY_INLINE Shorts saturated(Ints a) {
  return (Shorts)smaller(larger(a, Ints{} - 32768), Ints{} + 32767);
}
HWY_INLINE Bytes saturated(Shorts a) { return (Bytes)smaller(larger(a, Shorts{}), all(255)); }

}  // namespace portable
#endif

// Sums and differences that stop at the ends of their range. An excess is max(a - b, 0).
template <class V>
HWY_INLINE V add_saturated(V a, V b) {
  SCANLINE_EITHER(V, adds_epi16, portable::add(a, b))
}
template <class V>
HWY_INLINE V subtract_saturated(V a, V b) {
  SCANLINE_EITHER(V, subs_epi16, ~portable::add(~a, b))
}
template <class V>
HWY_INLINE V add_words_saturated(V a, V b) {
  SCANLINE_EITHER(V, adds_epu16, ~portable::excess((portable::Words)~a, (portable::Words)b))
}
template <class V>
HWY_INLINE V excess_of_words(V a, V b) {
  SCANLINE_EITHER(V, subs_epu16, portable::excess((portable::Words)a, (portable::Words)b))
}

// `a` with the sign of `b`. `a` must be 0 where `b` is.
template <class V>
HWY_INLINE V with_sign(V a, V b) {
#if SCANLINE_X86
  if constexpr (sizeof(a) == 16) return (V)_mm_sign_epi16((__m128i)a, (__m128i)b);
  if constexpr (sizeof(a) == 32) return (V)_mm256_sign_epi16((__m256i)a, (__m256i)b);
#endif
  return b < 0 ? -a : a;
}

// (a + b + 1) / 2, unsigned.
template <class V>
HWY_INLINE V mean_of_bytes(V a, V b) {
  SCANLINE_EITHER(V, avg_epu8, portable::mean((portable::Bytes)a, (portable::Bytes)b))
}
template <class V>
HWY_INLINE V mean_of_words(V a, V b) {
  SCANLINE_EITHER(V, avg_epu16, portable::mean((portable::Words)a, (portable::Words)b))
}

// a b / 32768, rounded.
template <class V>
HWY_INLINE V rounded_product(V a, V b) {
  SCANLINE_EITHER(V, mulhrs_epi16, portable::rounded_product(a, b))
}

// The products of unsigned bytes `a` and signed bytes `b`, added in pairs and saturated to 16 bits.
template <class V>
HWY_INLINE V byte_products(V a, V b) {
  SCANLINE_EITHER(
      V, maddubs_epi16,
      portable::add((a & 255) * (shift_words_left(b, 8) >> 8), shift_words_right(a, 8) * (b >> 8)))
}

// The products of shorts, added in pairs.
template <class V, class Sums = Like<int32_t, V>>
HWY_INLINE Sums pair_products(V a, V b) {
  SCANLINE_EITHER(Sums, madd_epi16,
                  portable::even(a) * portable::even(b) + portable::odd(a) * portable::odd(b))
}

// The sum of |a - b| over each eight bytes, in a lane of 64 bits.
template <class V>
HWY_INLINE V byte_distances(V a, V b) {
  SCANLINE_EITHER(V, sad_epu8,
                  portable::sums_of_eight(portable::excess((portable::Bytes)a, (portable::Bytes)b) |
                                          portable::excess((portable::Bytes)b, (portable::Bytes)a)))
}

// Lanes of `a` and `b` in turn, from the first or the second half of each block.
template <class V>
HWY_INLINE V zip_first_bytes(V a, V b) {
  SCANLINE_EITHER(V, unpacklo_epi8,
                  __builtin_shufflevector((portable::Bytes)a, (portable::Bytes)b, 0, 16, 1, 17, 2,
                                          18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23))
}
template <class V>
HWY_INLINE V zip_second_bytes(V a, V b) {
  SCANLINE_EITHER(V, unpackhi_epi8,
                  __builtin_shufflevector((portable::Bytes)a, (portable::Bytes)b, 8, 24, 9, 25, 10,
                                          26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31))
}
template <class V>
HWY_INLINE V zip_first(V a, V b) {
  SCANLINE_EITHER(V, unpacklo_epi16, __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11))
}
template <class V>
HWY_INLINE V zip_second(V a, V b) {
  SCANLINE_EITHER(V, unpackhi_epi16, __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15))
}

// Each block has that block of `a` and then of `b`, saturated to shorts or to unsigned bytes.
template <class V, class Packed = Like<int16_t, V>>
HWY_INLINE Packed pack(V a, V b) {
  SCANLINE_EITHER(Packed, packs_epi32,
                  __builtin_shufflevector(portable::saturated(a), portable::saturated(b), 0, 2, 4,
                                          6, 8, 10, 12, 14))
}
template <class V>
HWY_INLINE V pack_bytes(V a, V b) {
  SCANLINE_EITHER(V, packus_epi16,
                  __builtin_shufflevector(portable::saturated(a), portable::saturated(b), 0, 2, 4,
                                          6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30))
}

// After a pack, puts all of the first vector before the second.
template <class V>
HWY_INLINE V in_order(V packed) {
  const auto halves = (Like<int64_t, V>)packed;
  if constexpr (sizeof(V) == 16) {
    return (V)halves;
  } else if constexpr (sizeof(V) == 32) {
    return (V)__builtin_shufflevector(halves, halves, 0, 2, 1, 3);
  } else {
    return (V)__builtin_shufflevector(halves, halves, 0, 2, 4, 6, 1, 3, 5, 7);
  }
}

// The same for four vectors, after a pack of two packs.
template <class V>
HWY_INLINE V in_order_twice(V packed) {
  const auto quarters = (Like<int32_t, V>)packed;
  if constexpr (sizeof(V) == 16) {
    return (V)quarters;
  } else if constexpr (sizeof(V) == 32) {
    return (V)__builtin_shufflevector(quarters, quarters, 0, 4, 1, 5, 2, 6, 3, 7);
  } else {
    return (V)__builtin_shufflevector(quarters, quarters, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3,
                                      7, 11, 15);
  }
}

// The inverse of in_order(): the zips of the result give the first and the second half of the whole
// vector.
template <class V>
HWY_INLINE V for_zips(V ordered) {
  if constexpr (sizeof(V) == 64) {
    const auto halves = (Like<int64_t, V>)ordered;
    return (V)__builtin_shufflevector(halves, halves, 0, 4, 1, 5, 2, 6, 3, 7);
  } else {
    return in_order(ordered);
  }
}

// Block n is filled with from[(kFirst + n kStep) / kDivisor]. A whole vector must be readable at
// `from`.
template <int kFirst, int kStep, int kDivisor>
HWY_INLINE Shorts spread_over_blocks(const int32_t* from) {
  constexpr auto kAt = [](int block) { return (kFirst + block * kStep) / kDivisor; };
  if constexpr (kAt(0) == kAt(kVectorBytes / 16 - 1)) return all_pairs(from + kAt(0));
#if SCANLINE_X86 && HWY_TARGET <= HWY_AVX3
  constexpr int kA = kAt(0), kB = kAt(1), kC = kAt(2), kD = kAt(3);
  const auto lanes = load<Ints>(from);
  return (Shorts)__builtin_shufflevector(lanes, lanes, kA, kA, kA, kA, kB, kB, kB, kB, kC, kC, kC,
                                         kC, kD, kD, kD, kD);
#elif SCANLINE_X86 && HWY_TARGET == HWY_AVX2
  // Shuffling within blocks is much the cheaper.
  constexpr int kA = 0x03020100 + 0x04040404 * kAt(0), kB = 0x03020100 + 0x04040404 * kAt(1);
  return (Shorts)_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load<__m128i>(from)),
                                     _mm256_setr_epi32(kA, kA, kA, kA, kB, kB, kB, kB));
#endif
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
