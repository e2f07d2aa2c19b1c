// The weights of the two gates, which common/training/scan.py makes. Each layer is its biases, then
// a row of weights for each input.
#pragma once

#include <array>

namespace scanline::models {

inline constexpr int kScanFeatures = 11;
inline constexpr int kScanHidden = 32;

extern const std::array<float, 4592> kPatternWeights;  // 11, 32, 32; pooled; 32, 64, 16.
extern const std::array<float, 1332> kCombWeights;     // 22, 32, 16, 4.

}  // namespace scanline::models
