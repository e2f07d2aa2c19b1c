// Gated taps: a bank of linear filters, mixed for each small cell of the picture by a gate that
// looks at local differences. A term is a few samples of the sources, added or taken away.
//
//   size[f] = mean over the cell of |feature term f|, in 1/32 of an 8-bit code
//   input   = 16 (log2(size + floor) - 2), then the same of the sum over 3x3 cells if pooled
//   hidden  = (bias + sum(weight input)) / 32, held to 0..255
//   logit   = bias + sum(weight hidden)
//   share   = max(0, 1 - (largest logit - logit) / 8192)^16, scaled to add up to one
//   out     = sum over taps of term * sum(share[k] bank[k])
//
// log2 is exact at powers of two and straight between them, and the shares are close to a softmax.
// Mixing the weights once for a cell leaves one filter to run for each sample, however large the
// bank. Every filter meets the same linear conditions (such as unit gain at DC), so any mix does.
// All of it is in integers, so every processor gives the same bytes.
//
// A model is a struct of constants, as common/training/export.py writes them:
//
//   kAveraged      True for pictures: each side of a term is the mean of its samples, rounded up
//                  two at a time, and the weights add up to exactly one. False for signed samples,
//                  whose terms are plain sums.
//   kCellColumns   16 or 8; or 4, for signed samples only.
//   kFeatures, kTaps, and kPooled: how many features, from the first, are also seen pooled.
//   kHiddenWeights, kLogitWeights    [pair of inputs][output][2], with kHiddenBiases, kLogitBiases
//   kBank          [pair of filters][tap][2], in 1/16384. If averaged, it is in 1/64 and holds
//                  the sum of the weights up to each tap. Those sums are what is rounded, so each
//                  tap takes up the error of the one before.
//   kOutputs       Optional, for signed samples: one gate serves this many filters. Each has an
//                  equal, even run of the taps.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <stdexcept>

namespace scanline {

inline constexpr int kCellRows = 4;
inline constexpr int kGatedRows = 16;  // Of each source, the most that are in use at once.
inline constexpr int kMaxGatedSources = 24;
inline constexpr int kFeatureFloor = 4;
inline constexpr int kSignedCode = 64;      // One 8-bit code, in signed samples.
inline constexpr int kSignedLimit = 16383;  // On their size, so that a sum of two has room.

struct GatedSample {
  int8_t source;
  int8_t row;  // From the output's row and column.
  int8_t column;
};

// The first `plus` samples less the next `minus`. If averaged, each is 1, 2 or 4, but a tap has no
// `minus`. If signed, each is 1 or 2 and `minus` may be 0; a tap has two samples at most.
struct GatedTerm {
  int8_t plus;
  int8_t minus;
  std::array<GatedSample, 6> samples;
};

template <class Model>
consteval int outputs_of() {
  if constexpr (requires { Model::kOutputs; }) return Model::kOutputs;
  return 1;
}

// The rows of a source that are read, from the output's.
struct GatedSpan {
  int above = INT8_MAX;
  int below = INT8_MIN;
};

template <class Model>
consteval std::array<GatedSpan, kMaxGatedSources> spans_of() {
  std::array<GatedSpan, kMaxGatedSources> spans{};
  using Terms = std::span<const GatedTerm>;
  for (const Terms terms : {Terms(Model::kFeatures), Terms(Model::kTaps)}) {
    for (const GatedTerm& term : terms) {
      for (const GatedSample& sample : std::span(term.samples).first(term.plus + term.minus)) {
        auto& [above, below] = spans[sample.source];
        above = std::min<int>(above, sample.row);
        below = std::max<int>(below, sample.row);
        if (2 * kCellRows + below - above > kGatedRows)
          throw std::length_error("Rows too far apart");
      }
    }
  }
  return spans;
}

}  // namespace scanline
