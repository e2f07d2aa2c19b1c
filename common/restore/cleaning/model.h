// The noise reducer's learnt weights. common/training/cleaning/network.py is the same model in
// PyTorch.
#pragma once

#include <array>

#include "common/engines/dense/layer.h"
#include "common/restore/cleaning/gate_tiles.h"
#include "common/restore/cleaning/noise_survey.h"

namespace scanline::cleaning {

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
  dense::Layer<kSurveyed, kJudgeUnits> judge_in;
  dense::Layer<kJudgeUnits, 1> judge_out;
  // and from both to the biases of `merge_own`, for each distance, and of `finish_in`.
  dense::Layer<kSurveyed, kTuneUnits> tune_in;
  dense::Layer<kTuneUnits, kBiases> tune_out;

  dense::CellLayer<kSharedFeatures, kMergeUnits> merge_shared;
  dense::CellLayer<kOwnFeatures, kMergeUnits> merge_own;
  dense::CellLayer<kMergeUnits, 2> merge_out;  // The weights of a neighbour's high and low bands.

  dense::CellLayer<kFinishFeatures, kFinishUnits> finish_in;
  dense::CellLayer<kFinishUnits, kFilters> finish_mix;
  dense::CellLayer<kFilters, kTaps> finish_bank;
};

extern const Model kModel;

}  // namespace scanline::cleaning
