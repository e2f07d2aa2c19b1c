#include "common/restore/cleaning/tuning.h"

#include <cmath>

namespace scanline::cleaning {
namespace {

// The far difference in the quiet blocks, which is nearly the answer for white noise.
constexpr int kFirstGuess = NoiseSurvey::kLevels - 3;
// The levels that the gates were trained for. Beyond them, they act as at the nearer end.
constexpr float kLowestLevel = -3.5F;
constexpr float kHighestLevel = 4.6F;

// A product of floats is exact as a double, so fused multiplication changes nothing.
template <int kInputs, int kOutputs>
std::array<float, kOutputs> run(const PlaneLayer<kInputs, kOutputs>& layer, const float* in,
                                float floor) {
  std::array<float, kOutputs> out;
  for (int j = 0; j < kOutputs; ++j) {
    double sum = layer.biases[j];
    for (int i = 0; i < kInputs; ++i) sum += double{layer.weights[j * kInputs + i]} * in[i];
    out[j] = std::max(static_cast<float>(sum), floor);
  }
  return out;
}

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
  const auto hidden = run(kModel.judge_in, inputs(survey, guess, guess).data(), 0);
  return guess + run(kModel.judge_out, hidden.data(), -INFINITY)[0];
}

Tuning::Tuning(const NoiseSurvey& survey, float judged, float level) {
  level = std::clamp(level, kLowestLevel, kHighestLevel);
  log_level = static_cast<int>(std::lround(level * kOctave));
  const auto hidden = run(kModel.tune_in, inputs(survey, judged, level).data(), 0);
  const auto wanted = run(kModel.tune_out, hidden.data(), -INFINITY);
  for (int i = 0; i < Model::kBiases; ++i) {
    biases[i] =
        static_cast<int16_t>(std::clamp(std::lround(wanted[i] * (kUnit / 2.0F)), -32767L, 32767L));
  }
}

}  // namespace scanline::cleaning
