// The gate: from the sizes of a batch of cells' features to the weights of their taps. Compiled
// once for each target.
#if defined(SCANLINE_GATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_GATE_INL
#undef SCANLINE_GATE_INL
#else
#define SCANLINE_GATE_INL
#endif

#include <algorithm>
#include <array>
#include <cstddef>

#include "common/base/aligned.h"
#include "common/base/vectors-inl.h"
#include "common/engines/gated/model.h"

// A long loop in a function of its own. It starts on a cache line, or its time would depend on
// where the linker put it, by as much as a fifth.
#define SCANLINE_HOT [[gnu::flatten, gnu::noinline, gnu::aligned(64)]]

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

constexpr int kGateBatch = 32;  // Cells that go through the gate together.

// So that a pair of bytes can be spread over a vector as it is loaded.
template <class T, size_t kCount>
constexpr std::array<T, 2 * kCount> each_pair_twice(const std::array<T, kCount>& pairs) {
  std::array<T, 2 * kCount> twice{};
  for (size_t i = 0; i < twice.size(); ++i) twice[i] = pairs[i / 4 * 2 + i % 2];
  return twice;
}

// How many pairs of inputs, each from 0 to `most`, no output's sum can overflow on.
template <size_t kWeights, size_t kOutputs>
constexpr int pairs_that_fit(const std::array<int8_t, kWeights>& weights,
                             const std::array<int16_t, kOutputs>& biases, int most) {
  std::array<std::array<int, 2>, kOutputs> reach{};  // Downwards and upwards.
  for (size_t i = 0; i < kWeights; ++i) {
    const size_t output = i / 2 % kOutputs;
    const int sum = biases[output] + (reach[output][weights[i] > 0] += most * weights[i]);
    if (sum < INT16_MIN || sum > INT16_MAX) return static_cast<int>(i / 2 / kOutputs);
  }
  return kWeights / 2 / kOutputs;
}

// A lane is a cell. Its loops are unrolled no more than pays, so that the gate and the filter fit
// the processor's cache of decoded instructions together.
template <class Model>
class Gate {
  static constexpr int kFeatures = Model::kFeatures.size();
  static constexpr int kInputs = kFeatures + Model::kPooled;
  static constexpr int kHidden = Model::kHiddenBiases.size();
  static constexpr int kFilters = Model::kLogitBiases.size();
  static constexpr int kTaps = (Model::kTaps.size() + 1) / 2 * 2;
  static constexpr int kMaxInput = 16 * 14 - 1;  // From a size of 65535.
  static_assert(kHidden % 8 == 0 && kFilters % 8 == 0);
  static_assert(kFilters <= 32, "The sum of the shares has no room for more");

  static constexpr int kAcross = kShorts < kGateBatch ? 2 : 1;
  using Cells = Shorts[kAcross];
  using Floats = Like<float, Shorts>;

 public:
  // `sizes` are of the batch, and of those above and below it. They have a line for each feature,
  // and then for each pooled one's sums across three cells. `weights` takes [pair of taps][cell]:
  // two shorts, or with kBytes two bytes twice.
  template <bool kBytes>
  SCANLINE_HOT static void run(const int16_t* above, const int16_t* sizes, const int16_t* below,
                               std::ptrdiff_t pitch, int32_t* weights) {
    static constexpr auto kHiddenWeights = each_pair_twice(Model::kHiddenWeights);
    static constexpr auto kLogitWeights = each_pair_twice(Model::kLogitWeights);
    constexpr int kHiddenFit =
        pairs_that_fit(Model::kHiddenWeights, Model::kHiddenBiases, kMaxInput);
    constexpr int kLogitFit = pairs_that_fit(Model::kLogitWeights, Model::kLogitBiases, 255);
    SCANLINE_LOOP
    for (int cell = 0; cell < kGateBatch; cell += kAcross * kShorts) {
      Cells inputs[(kInputs + 1) / 2];
      read_inputs(above + cell, sizes + cell, below + cell, pitch, inputs);
      Cells hidden[kHidden / 2];
      run_layer<kHidden, kHiddenFit>(inputs, kHiddenWeights.data(), Model::kHiddenBiases.data(),
                                     [&](int unit, int v, Shorts first, Shorts second) HWY_ATTR {
                                       hidden[unit / 2][v] = byte_pairs(first >> 5, second >> 5);
                                     });
      Cells shares[kFilters];
      Cells most;
      for (Shorts& each : most) each = all(INT16_MIN);
      run_layer<kFilters, kLogitFit>(hidden, kLogitWeights.data(), Model::kLogitBiases.data(),
                                     [&](int unit, int v, Shorts first, Shorts second) HWY_ATTR {
                                       shares[unit][v] = first;
                                       shares[unit + 1][v] = second;
                                       most[v] = larger(most[v], larger(first, second));
                                     });
      Cells scales;
      raise(shares, most, scales);
      if constexpr (Model::kAveraged) {
        mix_running_sums<kBytes>(shares, scales, weights + cell);
      } else {
        mix_weights(shares, scales, weights + cell);
      }
    }
  }

 private:
  // Side by side, held to bytes.
  static HWY_INLINE Shorts byte_pairs(Shorts first, Shorts second) {
    return zip_first_bytes(pack_bytes(first, first), pack_bytes(second, second));
  }

  // Calls change(floats) on unsigned words, and packs the integers that it gives.
  template <class Change>
  static HWY_INLINE Shorts through_floats(Shorts words, const Change& change) {
    return pack(change(__builtin_convertvector((Ints)zip_first(words, Shorts{}), Floats)),
                change(__builtin_convertvector((Ints)zip_second(words, Shorts{}), Floats)));
  }

  // A float's bits, read as a number, are its logarithm, here too large by kLogOffset.
  static HWY_INLINE void read_inputs(const int16_t* above, const int16_t* sizes,
                                     const int16_t* below, std::ptrdiff_t pitch, Cells* pairs) {
    using Words = Like<uint16_t, Shorts>;
    constexpr int kLogOffset = 129 * 16;
    const auto input = [&](int index, int v, bool pooled) HWY_ATTR {
      const std::ptrdiff_t at = index * pitch + v * kShorts;
      Shorts size = add_words_saturated(load(sizes + at), all((pooled ? 9 : 1) * kFeatureFloor));
      if (pooled)
        size = add_words_saturated(add_words_saturated(size, load(above + at)), load(below + at));
      return (Words)through_floats(size, [](Floats value) HWY_ATTR { return (Ints)value >> 19; });
    };
    const auto read_pair = [&](int first, bool first_pooled, bool second_pooled) HWY_ATTR {
      // An odd one out pairs with itself, under a weight of zero.
      const int second = kInputs % 2 == 0 ? first + 1 : HWY_MIN(first + 1, kInputs - 1);
      SCANLINE_UNROLL
      for (int v = 0; v < kAcross; ++v) {
        const Words both = input(first, v, first_pooled) + (input(second, v, second_pooled) << 8);
        pairs[first / 2][v] = (Shorts)(both - (Words)all(257 * kLogOffset));
      }
    };
    SCANLINE_LOOP
    for (int first = 0; first + 1 < kFeatures; first += 2) read_pair(first, false, false);
    if (kFeatures % 2 != 0) read_pair(kFeatures - 1, false, Model::kPooled > 0);
    SCANLINE_LOOP
    for (int first = round_up(kFeatures, 2); first < kInputs; first += 2)
      read_pair(first, true, true);
  }

  // take(unit, v, sum, next unit's sum) has the results. Without biases, each is 128.
  // The first kFit pairs cannot overflow, and more of a core's units can add than can add and hold.
  template <int kOutputs, int kFit, int kPairs, class Take>
  static HWY_INLINE void run_layer(const Cells (&pairs)[kPairs], const int8_t* weights,
                                   const int16_t* biases, const Take& take) {
    constexpr int kUnits = kOutputs % 6 == 0 ? 6 : kOutputs % 4 == 0 ? 4 : 2;
    SCANLINE_LOOP
    for (int first = 0; first < kOutputs; first += kUnits, weights += 4 * kUnits) {
      Shorts sums[kUnits][kAcross];
      SCANLINE_UNROLL
      for (int i = 0; i < kUnits * kAcross; ++i)
        sums[i / kAcross][i % kAcross] = all(biases == nullptr ? 128 : biases[first + i / kAcross]);
      const auto add_pair = [&](int pair, bool fits) HWY_ATTR {
        Cells inputs;
        SCANLINE_UNROLL
        for (int v = 0; v < kAcross; ++v) in_register(inputs[v] = pairs[pair][v]);
        SCANLINE_UNROLL
        for (int i = 0; i < kUnits * kAcross; ++i) {
          Shorts& sum = sums[i / kAcross][i % kAcross];
          const Shorts weight = all_pairs(weights + 4 * (pair * kOutputs + i / kAcross));
          const Shorts products = byte_products(inputs[i % kAcross], weight);
          sum = fits ? sum + products : add_saturated(sum, products);
        }
      };
      SCANLINE_LOOP
      for (int pair = 0; pair < kFit; ++pair) add_pair(pair, true);
      SCANLINE_LOOP
      for (int pair = kFit; pair < kPairs; ++pair) add_pair(pair, false);
      SCANLINE_UNROLL
      for (int i = 0; i < kUnits / 2 * kAcross; ++i) {
        const int unit = i / kAcross * 2;
        take(first + unit, i % kAcross, sums[unit][i % kAcross], sums[unit + 1][i % kAcross]);
      }
    }
  }

  // From logits to powers, whose rounded products with `scales` are the shares in 1/16384.
  static HWY_INLINE void raise(Cells* values, const Cells& most, Cells& scales) {
    Cells sums = {};
#pragma GCC unroll 2
    for (int k = 0; k < kFilters; ++k) {
      SCANLINE_UNROLL
      for (int v = 0; v < kAcross; ++v) {
        Shorts power = excess_of_words(all(8191), subtract_saturated(most[v], values[k][v])) << 2;
        SCANLINE_UNROLL
        for (int squaring = 0; squaring < 4; ++squaring) power = rounded_product(power, power);
        values[k][v] = power & all(~15);
        sums[v] = add_words_saturated(sums[v], power >> 4);
      }
    }
    SCANLINE_UNROLL
    for (int v = 0; v < kAcross; ++v) {
      scales[v] = through_floats(sums[v], [](Floats each) HWY_ATTR {
        return (__builtin_convertvector(0x1p26F / each, Ints) + 1) >> 1;
      });
    }
  }

  static HWY_INLINE void store_pairs(Shorts first, Shorts second, int32_t* to) {
    store(zip_first(for_zips(first), for_zips(second)), to);
    store(zip_second(for_zips(first), for_zips(second)), to + kShorts / 2);
  }

  // Weights in 1/64, from shares in 1/256.
  template <bool kBytes>
  static HWY_INLINE void mix_running_sums(const Cells* powers, const Cells& scales,
                                          int32_t* weights) {
    static constexpr auto kBank = each_pair_twice(Model::kBank);
    Cells shares[kFilters / 2];
    SCANLINE_UNROLL
    for (int i = 0; i < kFilters / 2 * kAcross; ++i) {
      const auto share = [&](int k) HWY_ATTR {
        const Shorts fine =
            rounded_product(powers[i / kAcross * 2 + k][i % kAcross], scales[i % kAcross]);
        return rounded_product(fine, all(512));
      };
      shares[i / kAcross][i % kAcross] = byte_pairs(share(0), share(1));
    }
    Cells before = {};
    // The shares add up to 256, give or take their rounding.
    constexpr auto kRange = std::ranges::minmax(Model::kBank);
    static_assert(std::max<int>(-kRange.min, kRange.max) * (256 + kFilters) + 128 <= INT16_MAX);
    run_layer<kTaps, kFilters / 2>(
        shares, kBank.data(), nullptr, [&](int tap, int v, Shorts first, Shorts second) HWY_ATTR {
          const Shorts through = tap + 2 < kTaps ? second >> 8 : all(64);
          second = through - (first >> 8);
          first = (first >> 8) - before[v];
          before[v] = through;
          if constexpr (kBytes) first = second = (first & all(255)) | shift_words_left(second, 8);
          store_pairs(first, second, weights + tap / 2 * kGateBatch + v * kShorts);
        });
  }

  // Weights in 1/16384.
  static HWY_INLINE void mix_weights(Cells* shares, const Cells& scales, int32_t* weights) {
    // Two filters' shares go side by side: half the cells in the place of each.
    for (int k = 0; k < kFilters; k += 2) {
      SCANLINE_UNROLL
      for (int v = 0; v < kAcross; ++v) {
        const Shorts first = for_zips(rounded_product(shares[k][v], scales[v]));
        const Shorts second = for_zips(rounded_product(shares[k + 1][v], scales[v]));
        shares[k][v] = zip_first(first, second);
        shares[k + 1][v] = zip_second(first, second);
      }
    }
    constexpr int kParts = 2 * kAcross;
    const int16_t* bank = Model::kBank.data();
    SCANLINE_LOOP
    for (int tap = 0; tap < kTaps; tap += 2, bank += 4, weights += kGateBatch) {
      Ints sums[kParts][2];
      SCANLINE_UNROLL
      for (int i = 0; i < 2 * kParts; ++i) sums[i / 2][i % 2] = Ints{} + (1 << 13);
      forget_memory();
      SCANLINE_UNROLL
      for (int k = 0; k < kFilters; k += 2) {
        Shorts pairs[kParts];
        SCANLINE_UNROLL
        for (int i = 0; i < kParts; ++i) in_register(pairs[i] = shares[k + i % 2][i / 2]);
        SCANLINE_UNROLL
        for (int i = 0; i < 2 * kParts; ++i) {
          Ints& sum = sums[i / 2][i % 2];
          sum += pair_products(pairs[i / 2], all_pairs(bank + k * kTaps + i % 2 * 2));
          in_register(sum);
        }
      }
      SCANLINE_UNROLL
      for (int part = 0; part < kParts; ++part) {
        using Bits = Like<uint32_t, Shorts>;
        store(((Bits)sums[part][0] >> 14 & 0xffff) | ((Bits)sums[part][1] >> 14 << 16),
              weights + part * kShorts / 2);
      }
    }
  }
};

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
