// Brightness that changes from picture to picture: deflicker.
#include "common/measure/quantile.h"
#include "common/restore/flicker/flicker_meter.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/stages/sampling.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

// A camera's own exposure, or a codec, stirs the brightness by less than this gain.
constexpr double kVisibleFlicker = 0.008;
constexpr size_t kMinFrames = 5;

class LightMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& workers) override {
    if (!sampling_.takes_next()) return;
    sizes_.push_back(meter_.measure(window, Split::kTopField, workers).front().size);
  }

  void end_run() override { sampling_.end_run(); }

  // A print flickers all the time, and a stage or a storm only now and then.
  Reading read(const Findings& /*findings*/) const override {
    const double size = sizes_.size() < kMinFrames ? 0 : median(std::vector(sizes_));
    const bool found = size >= kVisibleFlicker;
    return {.found = found,
            .figures = {{"percent", 100 * size}},
            .fault = found ? "flicker" : "steady light",
            .measure = found ? number_text(100 * size, 1) + "% of the brightness" : ""};
  }

 private:
  flicker::FlickerMeter meter_;
  Sampling sampling_;
  std::vector<double> sizes_;
};

std::optional<Step> rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const Use use = wishes.repair("flicker");
  const bool found = findings.reading("flicker").found;
  const bool film = findings.medium == Medium::kFilm || findings.reading("dust").found;
  if (use == Use::kOff || (use == Use::kAuto && !found && !film)) return std::nullopt;
  return Step{.element = "deflicker",
              .makes = takes,
              .words = found ? "remove the flicker" : "remove any flicker"};
}

std::string summary(double mean, double peak) {
  if (peak == 0) return "";
  return "The flicker measured " + number_text(mean, 1) + "% on average and " +
         number_text(peak, 1) + "% at most.";
}

}  // namespace

Stage flicker_stage() {
  return {.name = "flicker",
          .repair = "flicker",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<LightMeter>(); },
          .rule = rule,
          .gauge = {.property = "current-flicker", .summary = summary}};
}

}  // namespace scanline::chain
