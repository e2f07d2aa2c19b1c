#include "gst/chain/plan.h"

#include "gst/chain/scan_meter.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

struct ValueText {
  std::string operator()(bool value) const { return value ? "true" : "false"; }
  std::string operator()(int value) const { return std::to_string(value); }
  std::string operator()(double value) const { return number_text(value, 3); }
  std::string operator()(const std::string& value) const { return launch_value(value); }
};

}  // namespace

std::vector<std::string> Plan::words() const {
  std::vector<std::string> all;
  if (takes.scan == makes.scan && takes.rate == makes.rate) {
    all.push_back(makes.interlaced() ? "keep the fields as they are"
                                     : "keep the frames at " + rate_text(makes.rate) + " a second");
  }
  for (const Entry& entry : entries) {
    if (!entry.step.words.empty()) all.push_back(entry.step.words);
  }
  return all;
}

std::string Plan::launch() const {
  std::string line;
  for (const auto& [stage, step] : entries) {
    line += " ! " + step.element;
    for (const Property& property : step.properties) {
      line += " " + property.name + "=" + std::visit(ValueText(), property.value);
    }
    if (step.fixes_rate) {
      line += " ! video/x-raw,framerate=" + std::to_string(step.makes.rate.num) + "/" +
              std::to_string(step.makes.rate.den);
    }
  }
  return line;
}

Plan make_plan(const Findings& findings, const Wishes& wishes) {
  Plan plan{.takes = taken_shape(findings, wishes)};
  plan.makes = plan.takes;
  for (const Stage& stage : stages()) {
    if (wishes.goal == Goal::kMaster && !stage.in_masters) continue;
    if (std::optional<Step> step = stage.rule(findings, wishes, plan.makes)) {
      plan.makes = step->makes;
      plan.entries.push_back({&stage, std::move(*step)});
    }
  }
  return plan;
}

}  // namespace scanline::chain
