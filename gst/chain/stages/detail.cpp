// Lost detail: adaptpeak.
#include "common/restore/peaking/learnt_peaker.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

constexpr int kMaxRuns = 32;
// In samples of blur along the line, beyond what there is down the picture. A lens or a scaler is
// as soft both ways, but a pan is not, so less will do the more else points to a deck.
constexpr double kClearLoss = 1.1;
constexpr double kLossWithSmear = 0.65;
constexpr double kLossOnTape = 0.4;
constexpr double kVisibleHalo = 0.2;

// The first frame of each run.
class DetailMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& /*workers*/) override {
    if (window.previous == nullptr && runs_ < kMaxRuns) {
      for (const int parity : {0, 1}) profile_.add(window.current->picture, parity);
    }
  }

  void end_run() override { ++runs_; }

  Reading read(const Findings& findings) const override {
    const std::optional<peaking::Loss> loss = profile_.reading();
    if (!loss) return {};
    const double least = findings.medium == Medium::kTape   ? kLossOnTape
                         : findings.reading("colour").found ? kLossWithSmear
                                                            : kClearLoss;
    const bool found = loss->across - loss->down >= least;
    return {.found = found,
            .figures = {{"blur", loss->across}, {"halo", loss->halo}, {"blur_down", loss->down}},
            .fault = !found                       ? "no detail lost along the lines"
                     : loss->halo >= kVisibleHalo ? "soft detail with halos"
                                                  : "soft detail",
            .measure = "blurred by " + number_text(loss->across, 1) + " samples"};
  }

 private:
  peaking::EdgeProfile profile_;
  int runs_ = 0;
};

// The learnt control knows what decks do. Any other softness is better served by the released one.
std::optional<Step> rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const Use use = wishes.repair("detail");
  const Reading& reading = findings.reading("detail");
  const bool lost = reading.found || findings.medium == Medium::kTape;
  const bool suits = lost || reading.figure("blur") - reading.figure("blur_down") >= kLossOnTape;
  Step step{.element = "adaptpeak", .makes = takes, .words = "sharpen"};
  if (use == Use::kOn || (use == Use::kAuto && lost) || (wishes.sharpen && suits)) {
    step.properties.push_back({"control", "learnt"});
    if (wishes.fast) step.properties.push_back({"fast", true});
    step.words = "undo the blur and the halos";
    return step;
  }
  return wishes.sharpen ? std::optional(step) : std::nullopt;
}

}  // namespace

Stage detail_stage() {
  return {.name = "detail",
          .repair = "detail",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<DetailMeter>(); },
          .rule = rule};
}

}  // namespace scanline::chain
