// Fields become pictures: linedouble, or for a still stillgroup.
#include "common/scan/film_rate.h"
#include "gst/chain/scan_meter.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

// The survey may have missed a few frames of video, such as a title or an advert. Only frames that
// plainly comb are touched. Above 30 frames a second, 1080 lines or 10 bits, nothing was ever
// interlaced.
std::optional<Step> guard(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  constexpr double kMaxFrameRate = 31;
  constexpr int kMaxLines = 1088;
  constexpr int kMaxColumns = 2048;
  constexpr int kMaxDepth = 10;
  const PictureFormat& format = findings.shape.format;
  if (wishes.goal != Goal::kRestore || wishes.scan != ScanChoice::kAuto ||
      takes.rate.value() > kMaxFrameRate || format.height > kMaxLines ||
      format.width > kMaxColumns || format.depth > kMaxDepth) {
    return std::nullopt;
  }
  return Step{.element = "linedouble",
              .properties = {{"mode", "detect"}, {"fields", "top"}, {"tff", "detect"}},
              .makes = takes};
}

std::optional<Step> rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  if (!takes.interlaced()) return guard(findings, wishes, takes);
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

  const ScanType type = type_to_treat(findings, wishes);
  if (type == ScanType::kInterlaced || type == ScanType::kMixed || still) {
    step.makes.rate = takes.rate.times({2, 1});
    step.words = "deinterlace to " + rate_text(step.makes.rate) + " frames a second" +
                 (type == ScanType::kInterlaced ? "" : ", weaving the film");
    return step;
  }
  const RateRatio film = film_rate(type, takes.rate.value(), takes.soft_pulldown);
  step.makes.rate = takes.rate.times({film.up, film.down});
  step.properties.push_back({"output", "film"});
  step.fixes_rate = true;
  step.words = "recover the film at " + rate_text(step.makes.rate) + " frames a second";
  return step;
}

}  // namespace

// It only measures, and does so before any line is moved: steadying them towards even motion makes
// film look like video.
Stage scan_stage() {
  return {
      .name = "scan",
      .meter = make_scan_meter,
      .rule = [](const Findings&, const Wishes&, const Shape&) { return std::optional<Step>(); }};
}

Stage fields_stage() { return {.name = "fields", .rule = rule}; }

}  // namespace scanline::chain
