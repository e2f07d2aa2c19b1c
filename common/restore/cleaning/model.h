// The noise reducer's learnt weights. common/training/clean_model.py is the same model in PyTorch.
#pragma once

#include <array>

#include "common/restore/cleaning/gate_tiles.h"
#include "common/restore/cleaning/noise_survey.h"

namespace scanline::cleaning {

// A layer that runs once for a plane.
template <int kInputs, int kOutputs>
struct PlaneLayer {
  float weights[kOutputs * kInputs];
  float biases[kOutputs];
};

// A layer that runs for every cell.
template <int kInputs, int kOutputs>
struct CellLayer {
  int16_t weights[kOutputs * kInputs];
  int16_t biases[kOutputs];

  Layer layer(Activation activation, const int16_t* other_biases = nullptr) const {
    return {kInputs, kOutputs, weights, other_biases != nullptr ? other_biases : biases,
            activation};
  }
};

struct Model {
  static constexpr int kSurveyed = NoiseSurvey::kLevels + 1 + NoiseSurvey::kTraits;
  static constexpr int kJudgeUnits = 48;
  static constexpr int kTuneUnits = 24;
  static constexpr int kSharedFeatures = Comparison::kFeatures + 1;
  static constexpr int kOwnFeatures = Comparison::kFeatures;
  static constexpr int kMergeUnits = 12;
  static constexpr int kFinishComparisons = 8;
  static constexpr int kFinishFeatures = kFinishComparisons * Comparison::kFeatures + 2;
  static constexpr int kFinishUnits = 24;
  static constexpr int kFilters = 16;
  static constexpr int kTaps = 20;
  static constexpr int kBiases = kMaxRadius * kMergeUnits + kFinishUnits;

  // From the survey to the noise's level,
  PlaneLayer<kSurveyed, kJudgeUnits> judge_in;
  PlaneLayer<kJudgeUnits, 1> judge_out;
  // and from both to the biases of `merge_own`, for each distance, and of `finish_in`.
  PlaneLayer<kSurveyed, kTuneUnits> tune_in;
  PlaneLayer<kTuneUnits, kBiases> tune_out;

  CellLayer<kSharedFeatures, kMergeUnits> merge_shared;
  CellLayer<kOwnFeatures, kMergeUnits> merge_own;
  CellLayer<kMergeUnits, 2> merge_out;  // The weights of a neighbour's high and low bands.

  CellLayer<kFinishFeatures, kFinishUnits> finish_in;
  CellLayer<kFinishUnits, kFilters> finish_mix;
  CellLayer<kFilters, kTaps> finish_bank;
};

extern const Model kModel;

}  // namespace scanline::cleaning
