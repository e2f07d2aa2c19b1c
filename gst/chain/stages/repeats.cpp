// Frames that were stored more than once, and fields that were stored as frames: fieldsort.
#include "common/scan/repeats.h"

#include <cmath>

#include "common/scan/bob.h"
#include "gst/chain/scan_meter.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

// The rates that cameras have, below this one. A cartoon's 12 or a slide show's 1 is none of them.
std::vector<Fraction> rates_below(Fraction stored) {
  // With fewer repeats than 25 in 30 has, a few frames cannot tell them from a capture's losses.
  constexpr double kMaxShare = 0.84;
  const bool ntsc = std::abs(stored.value() - std::round(stored.value())) > 0.01;
  std::vector<Fraction> rates;
  for (const int whole : {60, 50, 30, 25, 24}) {
    const Fraction rate =
        ntsc && whole % 6 == 0 ? Fraction{1000 * whole, 1001} : Fraction{whole, 1};
    if (rate.value() < kMaxShare * stored.value()) rates.push_back(rate);
  }
  return rates;
}

class RepeatsMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& workers) override {
    novelty_ = finder_.see(window, workers);
    if (novelty_ == Novelty::kRepeat && finder_.in_pulldown()) novelty_ = Novelty::kDoubtful;
    tally_.add(novelty_);
  }

  void end_run() override {
    finder_.forget();
    tally_.end_run();
  }

  bool mends() const override { return true; }
  Mended mend(const FrameWindow& /*window*/, const Picture& /*out*/,
              const Workers& /*workers*/) override {
    return novelty_ == Novelty::kRepeat ? Mended::kDropped : Mended::kUntouched;
  }

  void note(Findings& findings) const override {
    findings.tally.repeats = tally_.count(Novelty::kRepeat);
  }

  Reading read(const Findings& findings) const override {
    const Fraction stored = findings.shape.rate;
    const std::vector<Fraction> rates = rates_below(stored);
    std::vector<double> shares(rates.size());
    std::ranges::transform(rates, shares.begin(),
                           [&](Fraction rate) { return rate.value() / stored.value(); });
    const std::optional<size_t> best = tally_.best_of(shares);
    if (!best || findings.tally.soft > 0) return {};
    return {.found = true,
            .figures = {{"rate", rates[*best].value()}},
            .fault = "repeated frames",
            .measure = rate_text(rates[*best]) + " of " + rate_text(stored) + " a second are new"};
  }

 private:
  RepeatFinder finder_;
  RepeatTally tally_;
  Novelty novelty_ = Novelty::kDoubtful;
};

std::optional<Step> drop_repeats(const Findings& findings, const Wishes& wishes,
                                 const Shape& takes) {
  if (wishes.goal != Goal::kRestore || wishes.rate == RateChoice::kKeep) return std::nullopt;
  for (const Fraction rate : rates_below(takes.rate)) {
    if (rate.value() != findings.reading("repeats").figure("rate")) continue;
    Step step{.element = "fieldsort",
              .properties = {{"rate", std::to_string(rate.num) + "/" + std::to_string(rate.den)}},
              .makes = takes,
              .words = "drop the repeats, leaving " + rate_text(rate) + " frames a second"};
    step.makes.rate = rate;
    return step;
  }
  return std::nullopt;
}

class BobMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& /*workers*/) override {
    role_ = {};
    if (tally_.plainly_whole()) return;
    role_ = pairer_.next(window, std::nullopt);
    if (!top_first_) top_first_ = role_.top;
    tally_.add(role_);
  }

  void end_run() override { tally_.end_run(); }

  bool mends() const override { return true; }
  Mended mend(const FrameWindow& window, const Picture& out, const Workers& workers) override {
    if (role_.taken && woven_) return Mended::kDropped;
    woven_ = role_.partner != 0 && tally_.bounce() > kFaintBounce;
    if (!woven_) return Mended::kUntouched;
    const Picture& own = window.current->picture;
    const Picture& other = window.at(role_.partner)->picture;
    weave_fields(role_.top ? own : other, role_.top ? other : own, out, workers);
    return Mended::kChanged;
  }

  // Below the field rate, doubled lines are more likely one field of each frame.
  Reading read(const Findings& findings) const override {
    constexpr double kMinFieldRate = 45;
    if (tally_.bounce() <= kFaintBounce) return {};
    const Reading& repeats = findings.reading("repeats");
    const double rate = repeats.found ? repeats.figure("rate") : findings.shape.rate.value();
    const bool found = rate > kMinFieldRate || tally_.bounce() > kSureBounce;
    return {.found = found,
            .figures = {{"bounce", tally_.bounce()}, {"top_first", top_first_ == true ? 1 : 0}},
            .fault = found ? "a bounce of one line" : ""};
  }

 private:
  // Bobbed fields give 0.4 where little moves, and 0.1 from a shaking camera, which alone gives up
  // to as much. A games console doubles its lines too, but always the same ones, and gives 0.
  static constexpr float kFaintBounce = 0.06F;
  static constexpr float kSureBounce = 0.25F;

  FieldPairer pairer_;
  FieldPairer::Role role_;
  BobTally tally_;
  bool woven_ = false;
  std::optional<bool> top_first_;  // As the stream begins.
};

std::optional<Step> undo_bob(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const Reading& reading = findings.reading("bob");
  const bool repeats_stay = findings.reading("repeats").found && takes.rate == findings.shape.rate;
  if (!reading.found || wishes.goal != Goal::kRestore || wishes.scan != ScanChoice::kAuto ||
      repeats_stay) {
    return std::nullopt;
  }
  const bool top_first = reading.figure("top_first") != 0;
  Step step{.element = "fieldsort",
            .properties = {{"undo", "bob"}, {"tff", top_first}},
            .makes = takes,
            .words = "take the fields back out of the frames"};
  step.makes.rate = takes.rate.times({1, 2});
  step.makes.scan = top_first ? Scan::kTopFirst : Scan::kBottomFirst;
  return step;
}

}  // namespace

Stage repeats_stage() {
  return {.name = "repeats",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<RepeatsMeter>(); },
          .rule = drop_repeats};
}

Stage bob_stage() {
  return {.name = "bob",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<BobMeter>(); },
          .rule = undo_bob};
}

}  // namespace scanline::chain
