// Lines that wobble: linetbc.
#include "common/measure/quantile.h"
#include "common/restore/lines/line_meter.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/stages/sampling.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

// A deck wobbles all the time, so the fault is in this share of the frames, or of one run's.
constexpr double kMinShare = 0.3;
constexpr double kMinShareOfRun = 0.7;
constexpr int kMinFrames = 3;

class JitterMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& workers) override {
    jitter_ = 0;
    if (!sampling_.takes_next() && !found()) return;
    jitter_ = meter_.measure(window, {.fast = true}, workers);
    ++frames_;
    ++in_run_;
    if (jitter_ == 0) return;
    levels_.push_back(jitter_);
    ++wobbling_in_run_;
  }

  void end_run() override {
    bad_run_ |= wobbling_in_run_ >= std::max<double>(2 * kMinFrames, kMinShareOfRun * in_run_);
    in_run_ = wobbling_in_run_ = 0;
    sampling_.end_run();
  }

  bool mends() const override { return true; }
  Mended mend(const FrameWindow& window, const Picture& out, const Workers& workers) override {
    if (jitter_ == 0) return Mended::kUntouched;
    shifter_.process(window.current->picture, meter_.errors(), 1, out, workers);
    return Mended::kChanged;
  }

  void note(Findings& findings) const override {
    if (found()) findings.medium = Medium::kTape;
  }

  Reading read(const Findings& /*findings*/) const override {
    if (!found()) return {.figures = {{"samples", 0}}, .fault = "steady lines"};
    const double level = median(std::vector(levels_));
    return {.found = true,
            .figures = {{"samples", level}},
            .fault = "lines that wobble",
            .measure = number_text(level, 1) + " samples"};
  }

 private:
  bool found() const {
    return bad_run_ || std::ssize(levels_) >= std::max<double>(std::clamp(frames_, 1, kMinFrames),
                                                               kMinShare * frames_);
  }

  lines::LineMeter meter_;
  lines::LineShifter shifter_;
  std::vector<float> levels_;  // Of the frames that wobble.
  float jitter_ = 0;
  Sampling sampling_;
  int frames_ = 0;
  int in_run_ = 0;
  int wobbling_in_run_ = 0;
  bool bad_run_ = false;
};

// On a tape it stays whatever the survey read, since a crease may lie between the places.
std::optional<Step> rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const Use use = wishes.repair("jitter");
  const bool found = findings.reading("jitter").found;
  if (use == Use::kOff || (use == Use::kAuto && !found && findings.medium != Medium::kTape)) {
    return std::nullopt;
  }
  Step step{.element = "linetbc",
            .properties = scan_properties(takes),
            .makes = takes,
            .words = found ? "steady the lines" : "steady any lines that wobble"};
  if (wishes.fast) step.properties.push_back({"fast", true});
  const ScanType type = findings.tally.type();
  if (type == ScanType::kFilm || type == ScanType::kShifted)
    step.properties.push_back({"film", true});
  return step;
}

std::string summary(double mean, double peak) {
  if (peak == 0) return "";
  return "The lines were moved by " + number_text(mean, 1) + " samples on average, and by " +
         number_text(peak, 1) + " in the worst frame.";
}

}  // namespace

Stage jitter_stage() {
  return {.name = "jitter",
          .repair = "jitter",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<JitterMeter>(); },
          .rule = rule,
          .gauge = {.property = "current-jitter", .summary = summary}};
}

}  // namespace scanline::chain
