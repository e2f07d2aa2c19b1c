// Noise: motionclean.
#include <algorithm>

#include "common/restore/cleaning/cleaner.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

// Noise changes little along a recording, and each reading costs as much as cleaning a frame.
constexpr size_t kMaxReadings = 4;
// In 8-bit codes: below this it is not seen at a normal distance.
constexpr double kVisibleNoise = 1;

std::string noise_text(double codes) {
  constexpr double kHeavyNoise = 4;
  return codes < kVisibleNoise ? "hardly any noise"
         : codes < kHeavyNoise ? "light noise"
                               : "heavy noise";
}

// The cleaner's own measure, of one frame in each of the first runs.
class NoiseMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& workers) override {
    if (measured_ || window.at(-1) == nullptr || levels_.size() == kMaxReadings) return;
    measured_ = true;
    Cleaner::Frames frames{};
    const int middle = static_cast<int>(frames.size()) / 2;
    for (const int offset : {-1, 0, 1}) frames[middle + offset] = window.at(offset);
    spare_.resize(window.current->picture.format);
    levels_.push_back(
        cleaner_.process(frames, {.chroma_strength = 0}, spare_.view(), workers).luma);
  }

  void end_run() override { measured_ = false; }

  Reading read(const Findings& /*findings*/) const override {
    if (levels_.empty()) return {};
    std::vector<double> sorted = levels_;
    std::ranges::sort(sorted);
    const double level = sorted[sorted.size() / 2];
    return {.found = level >= kVisibleNoise,
            .figures = {{"level", level}},
            .fault = noise_text(level),
            .measure = number_text(level, 1) + " in 8-bit codes"};
  }

 private:
  Cleaner cleaner_;
  PictureBuffer spare_;
  std::vector<double> levels_;
  bool measured_ = false;  // In this run.
};

// The element measures each frame for itself, so it stays in the chain whatever the survey read.
std::optional<Step> rule(const Findings& /*findings*/, const Wishes& wishes, const Shape& takes) {
  if (wishes.denoise <= 0) return std::nullopt;
  Step step{.element = "motionclean", .makes = takes, .words = "reduce the noise"};
  if (wishes.denoise != 1) step.properties.push_back({"strength", wishes.denoise});
  if (wishes.fast) step.properties.push_back({"radius", 1});
  return step;
}

std::string summary(double mean, double peak) {
  return "The noise measured " + number_text(mean, 1) + " on average and " + number_text(peak, 1) +
         " at most, in 8-bit codes.";
}

}  // namespace

Stage noise_stage() {
  return {.name = "noise",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<NoiseMeter>(); },
          .rule = rule,
          .gauge = {.property = "current-noise", .summary = summary}};
}

}  // namespace scanline::chain
