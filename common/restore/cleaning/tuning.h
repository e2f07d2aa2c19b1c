// Judges a plane's noise from its survey, and sets the gates to suit.
#pragma once

#include "common/restore/cleaning/model.h"

namespace scanline::cleaning {

// log2 of the noise's standard deviation, in 8-bit codes.
float judge_noise(const NoiseSurvey& survey);

struct Tuning {
  // For noise of the shape surveyed, whose level was judged to be `judged` and is taken as `level`.
  Tuning(const NoiseSurvey& survey, float judged, float level);

  const int16_t* merge_biases(int distance) const {
    return &biases[(distance - 1) * Model::kMergeUnits];
  }
  const int16_t* finish_biases() const { return &biases[kMaxRadius * Model::kMergeUnits]; }

  int log_level;  // As Comparison::features() takes it.
  std::array<int16_t, Model::kBiases> biases;
};

}  // namespace scanline::cleaning
