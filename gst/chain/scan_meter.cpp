#include "gst/chain/scan_meter.h"

#include <algorithm>
#include <utility>

#include "common/scan/conversion.h"
#include "common/scan/detector.h"
#include "common/scan/film_rate.h"

namespace scanline::chain {
namespace {

// A second kind makes a mixture if it has this share of the sure frames, and more frames than a
// dissolve or an edit would give.
constexpr double kMinShare = 0.04;
constexpr int kMinFrames = 6;
// 3:2 looks like 2:2 for a while in cartoons, and through a stretch of repeated pictures.
constexpr double kMinShareAmongFilm = 0.25;
// Halfway from perfect film to video.
constexpr float kPlainlyShifted = 0.5F;

class ScanMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& workers) override;
  void end_run() override {
    detector_.forget();
    blends_.end_run();
    seen_in_run_ = 0;
  }
  void note(Findings& findings) const override {
    const ScanTally earlier = std::exchange(findings.tally, tally_);
    findings.tally.repeats = earlier.repeats;
  }
  Reading read(const Findings& findings) const override;

 private:
  void look_for_conversions(const FrameWindow& window);

  ScanDetector detector_;
  ScanTally tally_;
  ScaledCombMeter stripes_;
  BlendMeter blends_;
  int seen_ = 0;
  int seen_in_run_ = 0;
};

// A conversion leaves its mark all along a recording, so the first few places are enough.
void ScanMeter::look_for_conversions(const FrameWindow& window) {
  constexpr int kMaxFrames = 120;
  constexpr int kStripesEvery = 3;  // Which meets every phase of 3:2.
  if (++seen_ > kMaxFrames) return;
  blends_.see(window.current->picture);
  if (seen_in_run_++ % kStripesEvery == 0 && window.next != nullptr)
    stripes_.see(window.current->picture, window.next->picture);
}

Reading ScanMeter::read(const Findings& /*findings*/) const {
  const std::string earlier = " That cannot be undone: look for an earlier copy.";
  if (const int height = stripes_.former_height(); height != 0) {
    return {.found = true,
            .figures = {{"scaled_from", height}},
            .fault = "combing that was scaled",
            .advice = "These pictures were resized from " + std::to_string(height) +
                      " lines while still interlaced, so whatever moves has stripes." + earlier};
  }
  if (!blends_.found()) return {};
  return {.found = true,
          .figures = {{"blended", 1}},
          .fault = "blended fields",
          .advice =
              "A standards conversion has blended these pictures with one another, so "
              "whatever moves has ghosts." +
              earlier};
}

void ScanMeter::see(const FrameWindow& window, const Workers& workers) {
  look_for_conversions(window);
  constexpr int kSoftBehind = 2;  // Soft pulldown repeats a field in every other frame.
  bool soft = false;
  for (int offset = -kSoftBehind; offset <= FrameWindow::kReach; ++offset) {
    soft |= window.at(offset) != nullptr && window.at(offset)->fields == 3;
  }
  const Verdict& verdict = detector_.judge(window, workers);
  if (soft) {
    ++tally_.pulldown;
    ++tally_.soft;
    return;
  }
  if (verdict.type == ScanType::kUnknown) {
    tally_.combed += tally_.sure() == 0 &&
                     detector_.combing(window, 0, verdict.top_first) != nullptr &&
                     detector_.shows_teeth(window.current->picture);
    return;
  }
  if (verdict.type != ScanType::kProgressive && verdict.order_known) {
    tally_.order_balance += verdict.top_first ? 1 : -1;
  }
  if (verdict.type == ScanType::kInterlaced) {
    ++(verdict.top_first ? tally_.top_first : tally_.bottom_first);
    return;
  }
  ++(verdict.type == ScanType::kFilm      ? tally_.pulldown
     : verdict.type == ScanType::kShifted ? tally_.shifted
                                          : tally_.progressive);
  tally_.narrowly_shifted += verdict.type == ScanType::kShifted &&
                             detector_.step_ratio(verdict.top_first) > kPlainlyShifted;
  const int side = verdict.whole ? 0 : verdict.joins_next[!verdict.top_first] ? 1 : -1;
  // Snow, a wobble or a counter is as new in each field as video is, but has no teeth.
  tally_.overlaid += detector_.combing(window, side, verdict.top_first) != nullptr &&
                     (side != 0 || detector_.shows_teeth(window.current->picture));
}

}  // namespace

std::unique_ptr<Meter> make_scan_meter() { return std::make_unique<ScanMeter>(); }

ScanType ScanTally::type() const {
  if (sure() == 0) return combed >= kMinFrames ? ScanType::kInterlaced : ScanType::kUnknown;
  const int film = sure() - video();
  const auto counts = [&](int frames, double share) {
    return frames >= std::max<double>(kMinFrames, share * sure());
  };
  if (video() > film)
    return counts(film, kMinShareAmongFilm) ? ScanType::kMixed : ScanType::kInterlaced;
  // In film that is otherwise in step, a stretch that is only narrowly out of it is taken for
  // video.
  const int doubtful =
      progressive > shifted && 2 * narrowly_shifted > shifted ? narrowly_shifted : 0;
  if (counts(video() + doubtful, kMinShare) || counts(overlaid, kMinShareAmongFilm) ||
      counts(std::min(pulldown, progressive + shifted), kMinShareAmongFilm)) {
    return ScanType::kMixed;
  }
  if (pulldown > progressive + shifted) return ScanType::kFilm;
  // Left as they are, even a few frames of pulldown would comb.
  if (counts(pulldown, kMinShare)) return ScanType::kMixed;
  return shifted > progressive || counts(shifted, 0) ? ScanType::kShifted : ScanType::kProgressive;
}

Scan likely_order(const Findings& findings) {
  const int balance = findings.tally.order_balance;
  const bool bottom = balance == 0 ? findings.flagged == Scan::kBottomFirst : balance < 0;
  return bottom ? Scan::kBottomFirst : Scan::kTopFirst;
}

ScanType type_to_treat(const Findings& findings, const Wishes& wishes) {
  const ScanTally& tally = findings.tally;
  const bool flagged_interlaced =
      findings.flagged.value_or(Scan::kProgressive) != Scan::kProgressive;
  if (wishes.scan == ScanChoice::kProgressive) return ScanType::kProgressive;
  if (wishes.scan == ScanChoice::kFilm) {
    const int two_two = tally.progressive + tally.shifted;
    const bool ntsc = film_rate(ScanType::kUnknown, findings.shape.rate.value()) == kPulldownRate;
    return tally.pulldown > two_two || (ntsc && tally.pulldown == two_two) ? ScanType::kFilm
                                                                           : ScanType::kShifted;
  }
  if (wishes.scan != ScanChoice::kAuto) return ScanType::kInterlaced;
  const ScanType found = tally.type();
  if (found == ScanType::kUnknown) {
    // A tape holds fields, and a capture program seldom says so.
    const bool unflagged_tape =
        !findings.flagged && findings.medium == Medium::kTape && tally.repeats == 0;
    return flagged_interlaced || unflagged_tape ? ScanType::kInterlaced : ScanType::kProgressive;
  }
  const bool has_fields = found != ScanType::kProgressive || flagged_interlaced;
  // Pulldown repeats fields, and they are all kept.
  if (wishes.rate == RateChoice::kKeep && found == ScanType::kFilm) return ScanType::kMixed;
  return wishes.rate == RateChoice::kField && has_fields && found != ScanType::kInterlaced
             ? ScanType::kMixed
             : found;
}

Shape taken_shape(const Findings& findings, const Wishes& wishes) {
  const ScanTally& tally = findings.tally;
  Shape shape = findings.shape;
  shape.soft_pulldown = tally.soft > 0;
  // Every frame of soft pulldown is a whole picture, and a master keeps it so.
  // Bobbed frames are whole too, until their fields are taken back out.
  const bool whole =
      (wishes.goal == Goal::kMaster && tally.soft >= std::max(tally.sure(), 1)) ||
      (findings.reading("bob").figure("bounce") > 0 && wishes.scan == ScanChoice::kAuto);
  shape.scan = whole || type_to_treat(findings, wishes) == ScanType::kProgressive
                   ? Scan::kProgressive
               : wishes.scan == ScanChoice::kTopFirst    ? Scan::kTopFirst
               : wishes.scan == ScanChoice::kBottomFirst ? Scan::kBottomFirst
                                                         : likely_order(findings);
  return shape;
}

}  // namespace scanline::chain
