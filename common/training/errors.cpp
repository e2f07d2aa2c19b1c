// The inner loop of fit.py: the error of each group of cells, and its slope.
#include <cstddef>
#include <cstdint>

namespace {

// Sums go in a fixed order, so the processor's width of vector cannot change the tables.
template <int kPixels>
[[gnu::always_inline]] inline float sum_of_products(const float* a, const int16_t* b) {
  float lanes[16] = {};
  for (int first = 0; first < kPixels; first += 16) {
#pragma GCC unroll 1
    for (int i = 0; i < 16; ++i) lanes[i] += a[first + i] * b[first + i];
  }
  float quarters[4];
#pragma GCC unroll 1
  for (int i = 0; i < 4; ++i)
    quarters[i] = (lanes[i] + lanes[i + 8]) + (lanes[i + 4] + lanes[i + 12]);
  return (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
}

template <int kPixels>
[[gnu::always_inline]] inline float cell_error(const int16_t* taps, const float* truth, int count,
                                               const float* weights, float* slopes) {
  float errors[kPixels];
  for (int i = 0; i < kPixels; ++i) errors[i] = -truth[i];
  for (int t = 0; t < count; ++t) {
    __builtin_prefetch(taps + (t + count) * kPixels);
#pragma GCC unroll 1
    for (int i = 0; i < kPixels; ++i) errors[i] += weights[t] * taps[t * kPixels + i];
  }
  for (int t = 0; t < count; ++t)
    slopes[t] = 2 * sum_of_products<kPixels>(errors, taps + t * kPixels);
  float squares = 0;
  for (const float error : errors) squares += error * error;
  return squares;
}

}  // namespace

// `taps` is [group][cell][count][pixels] and `truth` [group][cell][pixels], with 16, 32 or 64
// pixels. For the `chosen` groups and their cells' `weights`, gives the sum of squared errors of
// each group and its slope by each weight.
extern "C"
#ifdef __x86_64__
    [[gnu::target_clones("avx2", "default")]]
#endif
    void
    scanline_errors(const int16_t* taps, const float* truth, int cells, int count, int pixels,
                    const int64_t* chosen, int groups, const float* weights, float* squares,
                    float* slopes) {
  for (int group = 0; group < groups; ++group) {
    squares[group] = 0;
    for (int cell = 0; cell < cells; ++cell, weights += count, slopes += count) {
      const std::ptrdiff_t at = (chosen[group] * cells + cell) * pixels;
      const int16_t* first = taps + at * count;
      squares[group] += pixels == 16   ? cell_error<16>(first, truth + at, count, weights, slopes)
                        : pixels == 32 ? cell_error<32>(first, truth + at, count, weights, slopes)
                                       : cell_error<64>(first, truth + at, count, weights, slopes);
    }
  }
}
