#include "gst/chain/scan_meter.h"

#include <algorithm>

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
  void end_run() override { detector_.forget(); }
  void note(Findings& findings) const override { findings.tally = tally_; }
  Reading read(const Findings& /*findings*/) const override { return {}; }

 private:
  ScanDetector detector_;
  ScanTally tally_;
};

void ScanMeter::see(const FrameWindow& window, const Workers& workers) {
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
  if (!verdict.material) return;
  if (verdict.material != Material::kProgressive && verdict.order_known) {
    tally_.order_balance += verdict.top_first ? 1 : -1;
  }
  if (verdict.material == Material::kVideo) {
    ++(verdict.top_first ? tally_.top_first : tally_.bottom_first);
    return;
  }
  ++(verdict.material == Material::kPulldown  ? tally_.pulldown
     : verdict.material == Material::kShifted ? tally_.shifted
                                              : tally_.progressive);
  tally_.narrowly_shifted += verdict.material == Material::kShifted &&
                             detector_.step_ratio(verdict.top_first) > kPlainlyShifted;
  const int side = verdict.whole ? 0 : verdict.joins_next[!verdict.top_first] ? 1 : -1;
  tally_.overlaid += detector_.combing(window, side, verdict.top_first) != nullptr;
}

}  // namespace

std::unique_ptr<Meter> make_scan_meter() { return std::make_unique<ScanMeter>(); }

Kind ScanTally::kind() const {
  if (sure() == 0) return Kind::kUnknown;
  const int film = sure() - video();
  const auto counts = [&](int frames, double share) {
    return frames >= std::max<double>(kMinFrames, share * sure());
  };
  if (video() > film) return counts(film, kMinShareAmongFilm) ? Kind::kMixture : Kind::kVideo;
  // In film that is otherwise in step, a stretch that is only narrowly out of it is taken for
  // video.
  const int doubtful =
      progressive > shifted && 2 * narrowly_shifted > shifted ? narrowly_shifted : 0;
  if (counts(video() + doubtful, kMinShare) || counts(overlaid, kMinShareAmongFilm) ||
      counts(std::min(pulldown, progressive + shifted), kMinShareAmongFilm)) {
    return Kind::kMixture;
  }
  if (pulldown > progressive + shifted) return Kind::kPulldown;
  // Left as they are, even a few frames of pulldown would comb.
  if (counts(pulldown, kMinShare)) return Kind::kMixture;
  return shifted > progressive || counts(shifted, 0) ? Kind::kShifted : Kind::kProgressive;
}

Scan likely_order(const Findings& findings) {
  const int balance = findings.tally.order_balance;
  const bool bottom = balance == 0 ? findings.flagged == Scan::kBottomFirst : balance < 0;
  return bottom ? Scan::kBottomFirst : Scan::kTopFirst;
}

Kind kind_to_treat(const Findings& findings, const Wishes& wishes) {
  const ScanTally& tally = findings.tally;
  const bool flagged_interlaced =
      findings.flagged.value_or(Scan::kProgressive) != Scan::kProgressive;
  if (wishes.scan == ScanChoice::kProgressive) return Kind::kProgressive;
  if (wishes.scan == ScanChoice::kFilm) {
    const int two_two = tally.progressive + tally.shifted;
    const bool ntsc = usually_pulldown(findings.shape.rate.value());
    return tally.pulldown > two_two || (ntsc && tally.pulldown == two_two) ? Kind::kPulldown
                                                                           : Kind::kShifted;
  }
  if (wishes.scan != ScanChoice::kAuto) return Kind::kVideo;
  const Kind found = tally.kind();
  if (found == Kind::kUnknown) return flagged_interlaced ? Kind::kVideo : Kind::kProgressive;
  const bool has_fields = found != Kind::kProgressive || flagged_interlaced;
  return wishes.rate == RateChoice::kField && has_fields && found != Kind::kVideo ? Kind::kMixture
                                                                                  : found;
}

Shape taken_shape(const Findings& findings, const Wishes& wishes) {
  const ScanTally& tally = findings.tally;
  Shape shape = findings.shape;
  shape.soft_pulldown = tally.soft > 0;
  // Every frame of soft pulldown is a whole picture, and a master keeps it so.
  const bool whole = wishes.goal == Goal::kMaster && tally.soft >= std::max(tally.sure(), 1);
  shape.scan = whole || kind_to_treat(findings, wishes) == Kind::kProgressive ? Scan::kProgressive
               : wishes.scan == ScanChoice::kTopFirst                         ? Scan::kTopFirst
               : wishes.scan == ScanChoice::kBottomFirst                      ? Scan::kBottomFirst
                                                         : likely_order(findings);
  return shape;
}

}  // namespace scanline::chain
