#pragma once

#include <complex>

#include "common/composite/format.h"

namespace scanline {

// The colour burst of one row as b, where the samples are |b| sin(90° x + arg b) about their mean,
// in codes. Uses the middle of the burst, clear of its slopes. `shift` moves the window right.
std::complex<float> measure_burst(const uint16_t* row, const CompositeFormat& format,
                                  int shift = 0);

// The standard deviation of those samples about the mean of their place in the cycle, in codes.
float burst_noise(const uint16_t* row, const CompositeFormat& format);

}  // namespace scanline
