#include "common/restore/cleaning/tuning.h"

#include <cmath>

namespace scanline::cleaning {
namespace {

using dense::run;

// The far difference in the quiet blocks, which is nearly the answer for white noise.
constexpr int kFirstGuess = NoiseSurvey::kLevels - 3;
// The levels that the gates were trained for. Beyond them, they act as at the nearer end.
constexpr float kLowestLevel = -3.5F;
constexpr float kHighestLevel = 4.6F;

// The noise's shape, as the survey's levels less `reference`; then its `level` and the traits.
std::array<float, Model::kSurveyed> inputs(const NoiseSurvey& survey, float reference,
                                           float level) {
  std::array<float, Model::kSurveyed> in;
  for (int i = 0; i < NoiseSurvey::kLevels; ++i) in[i] = (survey.levels[i] - reference) / 2;
  in[NoiseSurvey::kLevels] = level / 2;
  std::ranges::copy(survey.traits, &in[NoiseSurvey::kLevels + 1]);
  return in;
}

}  // namespace

float judge_noise(const NoiseSurvey& survey) {
  const float guess = survey.levels[kFirstGuess];
  const auto hidden = dense::rectified(run<double>(kModel.judge_in, inputs(survey, guess, guess)));
  return guess + run<double>(kModel.judge_out, hidden)[0];
}

Tuning::Tuning(const NoiseSurvey& survey, float judged, float level) {
  level = std::clamp(level, kLowestLevel, kHighestLevel);
  log_level = static_cast<int>(std::lround(level * kOctave));
  const auto hidden = dense::rectified(run<double>(kModel.tune_in, inputs(survey, judged, level)));
  const auto wanted = run<double>(kModel.tune_out, hidden);
  for (int i = 0; i < Model::kBiases; ++i) {
    biases[i] =
        static_cast<int16_t>(std::clamp(std::lround(wanted[i] * (kUnit / 2.0F)), -32767L, 32767L));
  }
}

}  // namespace scanline::cleaning
