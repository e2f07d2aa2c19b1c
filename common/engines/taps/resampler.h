// Lanczos resampling along one axis. Beyond either end the input repeats its last sample.
#pragma once

#include <span>
#include <vector>

namespace scanline {

// The three-lobed kernel, for a distance of up to 3 samples.
double lanczos(double distance);

class Resampler {
 public:
  // Output i is the input's value at position first + i step, counted in input samples.
  struct Grid {
    int in_size = 1;
    int out_size = 1;
    double first = 0;
    double step = 1;
    double stretch = 0;  // Widens the kernel against aliasing; 0 follows the step.
  };

  Resampler() = default;
  explicit Resampler(const Grid& grid);
  // Both rows span the same extent, edge to edge.
  Resampler(int in_size, int out_size);

  // `in` needs no margin, and must not overlap `out`. An output that falls on an input sample of
  // an unstretched grid is that sample exactly.
  void resample(float* out, const float* in) const;

  // Output i is the sum of weights(i)[k] in[start(i) + k]: for resampling down a column of rows.
  int start(int i) const { return outputs_[i].start; }
  std::span<const float> weights(int i) const {
    return {weights_.data() + outputs_[i].offset, static_cast<size_t>(outputs_[i].count)};
  }

 private:
  struct Output {
    int start;
    int offset;  // Into weights_.
    int count;
  };
  std::vector<Output> outputs_;
  std::vector<float> weights_;
};

}  // namespace scanline
