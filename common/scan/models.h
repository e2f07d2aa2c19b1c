// The weights of the two gates. common/training/scan/gates.py is the same model in PyTorch.
#pragma once

#include "common/engines/dense/layer.h"

namespace scanline::models {

inline constexpr int kScanFeatures = 11;
inline constexpr int kScanHidden = 32;

struct ScanGates {
  dense::Layer<kScanFeatures, kScanHidden> region_in;
  dense::Layer<kScanHidden, kScanHidden> region_out;
  dense::Layer<kScanHidden, 2 * kScanHidden> pattern_in;  // From the regions, pooled.
  dense::Layer<2 * kScanHidden, 16> pattern_out;

  dense::Layer<2 * kScanFeatures, kScanHidden> comb_in;
  dense::Layer<kScanHidden, kScanHidden / 2> comb_middle;
  dense::Layer<kScanHidden / 2, 4> comb_out;
};

extern const ScanGates kScanGates;

}  // namespace scanline::models
