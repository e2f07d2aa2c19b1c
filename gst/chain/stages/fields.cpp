// Fields become pictures: linedouble, or for a still stillgroup.
#include "common/scan/film_rate.h"
#include "gst/chain/scan_meter.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

std::optional<Step> rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  if (!takes.interlaced()) return std::nullopt;
  Step step{.element = "linedouble", .makes = takes};
  step.makes.scan = Scan::kProgressive;
  const bool still = wishes.goal == Goal::kStill;
  if (still && !wishes.method.empty() && wishes.method != "adaptive") {
    step.element = "stillgroup";
    step.properties = {{"method", wishes.method}};
    step.words = "rebuild the frame's two fields as one instant";
    return step;
  }
  if (!takes.soft_pulldown) step.properties.push_back({"mode", "interlaced"});
  step.properties.push_back({"tff", wishes.scan == ScanChoice::kTopFirst      ? "tff"
                                    : wishes.scan == ScanChoice::kBottomFirst ? "bff"
                                                                              : "detect"});
  const std::string best = wishes.fast ? "adaptive" : "motion";
  step.properties.push_back({"method", still || wishes.method.empty() ? best : wishes.method});
  if (!wishes.taps.empty()) step.properties.push_back({"taps", wishes.taps});
  step.makes.even = true;

  const Kind kind = kind_to_treat(findings, wishes);
  if (kind == Kind::kVideo || kind == Kind::kMixture || still) {
    step.makes.rate = takes.rate.times({2, 1});
    step.words = "deinterlace to " + rate_text(step.makes.rate) + " frames a second" +
                 (kind == Kind::kVideo ? "" : ", weaving the film");
    return step;
  }
  if (kind == Kind::kPulldown) {
    const RateRatio film = pulldown_rate(takes.rate.value(), takes.soft_pulldown);
    step.makes.rate = takes.rate.times({film.up, film.down});
  }
  step.properties.push_back({"output", "film"});
  step.fixes_rate = true;
  step.words = "recover the film at " + rate_text(step.makes.rate) + " frames a second";
  return step;
}

}  // namespace

Stage fields_stage() { return {.name = "fields", .meter = make_scan_meter, .rule = rule}; }

}  // namespace scanline::chain
