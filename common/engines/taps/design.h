// Symmetric filters for filter_row(), from the centre outwards. Frequencies are cycles a sample.
#pragma once

#include <span>
#include <vector>

namespace scanline {

// A frequency at which a filter must have exactly this gain.
struct FixedGain {
  double frequency;
  double gain;
};

// A windowed sinc, 6 dB down at `cutoff`, changed as little as will give unit gain at DC and the
// fixed gains. A cutoff of 1/2 passes everything else, so a fixed gain of 0 makes a trap.
std::vector<float> design_low_pass(double cutoff, int radius,
                                   std::span<const FixedGain> fixed = {});

// The response exp(-2 (pi sigma f)^2), which a sampled bell curve misses when sigma is small.
std::vector<float> design_gaussian(double sigma, int radius);
double gaussian_gain(double sigma, double frequency);

}  // namespace scanline
