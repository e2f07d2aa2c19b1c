#include "pipelines/scanline/treatment.h"

#include <algorithm>

#include "pipelines/scanline/values.h"

namespace scanline::command {
namespace {

// Soft pulldown whose times were evened out already has the film's rate, which is below this.
constexpr double kLeastPulldownRate = 27;

Kind kind_to_treat(const Findings& findings, const Options& options) {
  const Tally& tally = findings.tally;
  const bool flagged_interlaced =
      findings.flagged.value_or(FieldOrder::kProgressive) != FieldOrder::kProgressive;
  if (options.scan == ScanChoice::kProgressive) return Kind::kProgressive;
  if (options.scan == ScanChoice::kFilm) {
    const int two_two = tally.progressive + tally.shifted;
    const bool ntsc = std::abs(av_q2d(findings.rate) - 30) < 1;
    return tally.pulldown > two_two || (ntsc && tally.pulldown == two_two) ? Kind::kPulldown
                                                                           : Kind::kShifted;
  }
  if (options.scan != ScanChoice::kAuto) return Kind::kVideo;
  const Kind found = tally.kind();
  if (found == Kind::kUnknown) return flagged_interlaced ? Kind::kVideo : Kind::kProgressive;
  const bool has_fields = found != Kind::kProgressive || flagged_interlaced;
  return options.field_rate && has_fields && found != Kind::kVideo ? Kind::kMixture : found;
}

// It goes into a launch line, so it must be one plain word.
std::string method_of(const Options& options, const char* otherwise) {
  const auto plain = [](char letter) { return g_ascii_isalnum(letter) || letter == '-'; };
  if (!std::ranges::all_of(options.method, plain)) {
    throw UsageError(in_quotes(options.method) + " is not a value for --method");
  }
  return options.method.empty() ? otherwise : options.method;
}

void plan_fields(Kind kind, const Options& options, Treatment& plan) {
  const bool still = options.verb == Verb::kStill;
  if (still && !options.method.empty() && options.method != "adaptive") {
    plan.elements.push_back("stillgroup method=" + method_of(options, ""));
    plan.steps.emplace_back("rebuild the frame's two fields as one instant");
    return;
  }
  const std::string order = options.scan == ScanChoice::kTopFirst      ? "tff"
                            : options.scan == ScanChoice::kBottomFirst ? "bff"
                                                                       : "detect";
  const std::string best = options.fast ? "adaptive" : "motion";
  const std::string element = std::string("linedouble") +
                              (plan.soft_pulldown ? "" : " mode=interlaced") + " tff=" + order +
                              " method=" + (still ? best : method_of(options, best.c_str()));
  plan.even = true;
  if (kind == Kind::kVideo || kind == Kind::kMixture || still) {
    plan.rate = av_mul_q(plan.input_rate, {2, 1});
    plan.elements.push_back(element);
    plan.steps.push_back("deinterlace to " + rate_text(plan.rate) + " frames a second" +
                         (kind == Kind::kVideo ? "" : ", weaving the film"));
    return;
  }
  if (kind == Kind::kPulldown &&
      (!plan.soft_pulldown || av_q2d(plan.input_rate) > kLeastPulldownRate)) {
    plan.rate = av_mul_q(plan.input_rate, {4, 5});
  }
  plan.elements.push_back(element + " output=film");
  plan.steps.push_back("recover the film at " + rate_text(plan.rate) + " frames a second");
}

}  // namespace

std::string Treatment::launch() const { return joined(elements, " ! "); }

Treatment plan_treatment(const Findings& findings, const Options& options) {
  const Kind kind = kind_to_treat(findings, options);
  Treatment plan{
      .soft_pulldown = findings.tally.soft > 0, .input_rate = findings.rate, .rate = findings.rate};
  if (kind != Kind::kProgressive) {
    plan.order = options.scan == ScanChoice::kTopFirst      ? FieldOrder::kTopFirst
                 : options.scan == ScanChoice::kBottomFirst ? FieldOrder::kBottomFirst
                                                            : findings.order();
  }
  if (options.verb == Verb::kExport) {
    plan.interlaced =
        kind != Kind::kProgressive && findings.tally.soft < std::max(findings.tally.sure(), 1);
    plan.steps.emplace_back(plan.interlaced ? "keep the fields as they are"
                                            : "keep the frames as they are");
    return plan;
  }
  if (kind == Kind::kProgressive) {
    plan.steps.push_back("keep the frames at " + rate_text(plan.rate) + " a second");
  } else {
    plan_fields(kind, options, plan);
  }
  if (const double strength = options.denoise.value_or(options.verb == Verb::kStill ? 0 : 1);
      strength > 0) {
    plan.elements.push_back("motionclean" +
                            (strength == 1 ? "" : " strength=" + number_text(strength, 3)) +
                            (options.fast ? " radius=1" : ""));
    plan.steps.emplace_back("reduce the noise");
  }
  if (options.sharpen) {
    plan.elements.emplace_back("adaptpeak");
    plan.steps.emplace_back("sharpen");
  }
  return plan;
}

}  // namespace scanline::command
