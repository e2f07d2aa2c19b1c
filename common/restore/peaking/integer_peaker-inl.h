// The peaking kernel for the usual case, in integers. Compiled once for each target.
#if defined(SCANLINE_INTEGER_PEAKER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_INTEGER_PEAKER_INL
#undef SCANLINE_INTEGER_PEAKER_INL
#else
#define SCANLINE_INTEGER_PEAKER_INL
#endif

#include <algorithm>
#include <array>
#include <cmath>

#include "common/base/vectors-inl.h"
#include "common/restore/peaking/corings.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

constexpr int kMaxIntegerPairs = 2;
constexpr int kIntegerDepth = 10;
constexpr int kFineDepth = 14;  // Leaves a sign, and a bit for a sum of two.

// Three taps, evenly weighted, whose weights are whole sixteenths.
inline bool suits_integers(const TapPairs& taps) {
  float total = 0;
  for (const TapPair& pair : taps.pairs()) {
    const float whole = pair.even * (1 << (kFineDepth - kIntegerDepth));
    if (pair.odd != 0 || whole <= 0 || whole != std::round(whole)) return false;
    total += pair.even;
  }
  return taps.pairs().size() <= kMaxIntegerPairs && total == 0.5F;
}

// Differences are exact, with `fine_` bits below the code. What the gain makes of them has
// `coarse_`, which leaves it room. Rows must be at least one vector wide.
template <class T, int kPairs>
class IntegerPeaker {
  static constexpr int kStep = kVectorBytes / sizeof(T);
  // A vector of bytes becomes two of shorts, with eight samples to each block.
  static constexpr int kHalves = 2 / sizeof(T);
  using Halves = std::array<Shorts, kHalves>;
  static_assert(kBlockSize == 8);

 public:
  IntegerPeaker(const PeakKernel& kernel, int depth)
      : kernel_(kernel),
        top_((1 << depth) - 1),
        fine_(kFineDepth - depth),
        across_(kernel, 0, top_, 1 << fine_),
        down_(kernel, 1, top_, 1 << fine_) {
    const float gain = std::max(kernel.gain_across, kernel.gain_down);
    coarse_ = fine_ - (gain < 1 ? 0 : gain < 2 ? 1 : gain < 4 ? 2 : 3);
  }

  // `row` is a copy with margins, of line `number`; line(k) is the row k lines below.
  template <class Line>
  [[gnu::flatten]] void run(const T* row, int number, const Line& line, T* out, int width) const {
    const Sum across = place(kernel_.across, kernel_.gain_across, [&](int k) { return row + k; });
    const Sum down = place(kernel_.down, kernel_.gain_down, line);
    const Shorts coring_down = all(*down_.from(number));
    const Shorts to_codes = all(32768 >> coarse_);
    const Shorts top = all(top_);
    const int fine = sizeof(T) == 1 ? kFineDepth - 8 : fine_;
    // The halo limit reads furthest down, and would wait for each new line.
    const T* const coming = line(4 * std::max(kernel_.halo_down, 1) + 1);
    const auto step = [&](std::ptrdiff_t x, Shorts coring) HWY_ATTR {
      __builtin_prefetch(coming + x);
      Halves samples = widened(load(row + x));
      const Halves beside = across.mean(x);
      const Halves around = down.mean(x);
      SCANLINE_UNROLL
      for (int i = 0; i < kHalves; ++i) {
        const Shorts whole = shift_words_left(samples[i], fine);
        const Shorts lift = add_saturated(across.lift(whole - beside[i], coring),
                                          down.lift(whole - around[i], coring_down));
        samples[i] += rounded_product(lift, to_codes);
      }
      if constexpr (sizeof(T) == 1) {
        store(pack_bytes(samples[0], samples[1]), out + x);
      } else {
        store(smaller(larger(samples[0], Shorts{}), top), out + x);
      }
    };
    const Shorts coring = load(across_.from(0));
    for (std::ptrdiff_t x = 0; x < width - kStep; x += kStep) step(x, coring);
    step(width - kStep, load(across_.from(width - kStep)));  // It may overlap the one before.
  }

 private:
  struct Sum {
    const T* before[kPairs];
    const T* after[kPairs];
    Shorts weights[kPairs];
    Shorts gain;

    HWY_INLINE Halves mean(std::ptrdiff_t x) const {
      Halves sums = {};
      SCANLINE_UNROLL
      for (int k = 0; k < kPairs; ++k) {
        const Shorts a = load(before[k] + x);
        const Shorts c = load(after[k] + x);
        if constexpr (sizeof(T) == 1) {
          sums[0] += byte_products(zip_first_bytes(a, c), weights[k]);
          sums[1] += byte_products(zip_second_bytes(a, c), weights[k]);
        } else {
          using Words = Like<uint16_t, Shorts>;
          sums[0] = (Shorts)((Words)sums[0] + ((Words)a + (Words)c) * (Words)weights[k]);
        }
      }
      return sums;
    }

    // Less its coring, times the gain.
    HWY_INLINE Shorts lift(Shorts difference, Shorts coring) const {
      return rounded_product(with_sign(excess_of_words(magnitude(difference), coring), difference),
                             gain);
    }
  };

  template <class Source>
  HWY_INLINE Sum place(const TapPairs& taps, float gain, const Source& source) const {
    Sum sum;
    for (size_t k = 0; k < kPairs; ++k) {
      const TapPair pair = gain > 0 && k < taps.pairs().size() ? taps.pairs()[k] : TapPair{};
      const auto weight = static_cast<int>(pair.even * (1 << fine_));
      sum.before[k] = source(-pair.distance);
      sum.after[k] = source(pair.distance);
      sum.weights[k] = all(sizeof(T) == 1 ? weight << 8 | weight : weight);
    }
    const long factor = std::lrint(gain * (32768 >> (fine_ - coarse_)));
    sum.gain = all(static_cast<int>(std::min(factor, 32767L)));
    return sum;
  }

  static HWY_INLINE Halves widened(Shorts samples) {
    if constexpr (sizeof(T) == 1) {
      return {zip_first_bytes(samples, Shorts{}), zip_second_bytes(samples, Shorts{})};
    } else {
      return {samples};
    }
  }

  const PeakKernel& kernel_;
  int top_;
  int fine_;
  int coarse_;
  Corings<int16_t> across_;
  Corings<int16_t> down_;
};

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
