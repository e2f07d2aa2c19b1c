// Colour that is late, low or smeared: colourfocus.
#include "common/picture/yuv_detour.h"
#include "common/restore/colour/colour_meter.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

// The fault belongs to the deck, so a few frames from the first runs are enough.
constexpr int kMaxRuns = 12;
constexpr int kFramesOfARun = 2;

class ColourFaultMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& workers) override {
    if (runs_ >= kMaxRuns || seen_++ >= kFramesOfARun) return;
    Frame frame = *window.current;
    if (frame.picture.format.model == ColourModel::kRgb)
      frame.picture = detour_.convert(frame.picture, workers);
    if (frame.picture.format.model == ColourModel::kYuv) meter_.add(frame);
  }

  void end_run() override {
    ++runs_;
    seen_ = 0;
  }

  Reading read(const Findings& findings) const override {
    const colour::Fault fault = meter_.reading();
    const bool smeared = fault.amount == 1 || findings.shape.format.chroma_shift_x == 2;
    const bool shifted = std::max(std::abs(fault.shift[0]), std::abs(fault.shift[1])) >= 1;
    const auto& [across, down] = fault.shift;
    Reading result{.found = smeared || shifted,
                   .figures = {{"shift_x", across}, {"shift_y", down}, {"smear", fault.smear[0]}},
                   .fault = smeared && shifted ? "smeared and shifted colour"
                            : smeared          ? "smeared colour"
                            : shifted          ? "shifted colour"
                                               : "colour in its place"};
    if (fault.smear[0] > 0) {
      result.measure = number_text(std::abs(across), 1) + " samples " +
                       (across < 0 ? "early, " : "late, ") + number_text(std::abs(down), 1) +
                       " rows " + (down < 0 ? "high" : "low") + ", and blurred by " +
                       number_text(fault.smear[0], 1) + " samples";
    }
    return result;
  }

 private:
  colour::ColourMeter meter_;
  YuvDetour detour_;
  int runs_ = 0;
  int seen_ = 0;  // In this run.
};

// The element measures for itself, so on a tape it stays for the scenes that the survey missed.
std::optional<Step> rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const Use use = wishes.repair("colour");
  const bool lost = findings.reading("colour").found || findings.medium == Medium::kTape;
  if (use == Use::kOff || (use == Use::kAuto && !lost) || takes.format.model == ColourModel::kGrey)
    return std::nullopt;
  Step step{.element = "colourfocus", .makes = takes, .words = "give the colour its edges back"};
  if (wishes.fast) {
    step.properties.push_back({"method", "shift"});
    step.words = "move the colour back into place";
  } else if (takes.format.chroma_shift_x == 2) {
    step.properties.push_back({"widen", true});
    step.makes.format.chroma_shift_x = 1;
  }
  return step;
}

}  // namespace

Stage colour_stage() {
  return {.name = "colour",
          .repair = "colour",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<ColourFaultMeter>(); },
          .rule = rule};
}

}  // namespace scanline::chain
