// Lost detail: adaptpeak.
#include "gst/chain/stages/rows.h"

namespace scanline::chain {
namespace {

std::optional<Step> rule(const Findings& /*findings*/, const Wishes& wishes, const Shape& takes) {
  if (!wishes.sharpen) return std::nullopt;
  return Step{.element = "adaptpeak", .makes = takes, .words = "sharpen"};
}

}  // namespace

Stage detail_stage() { return {.name = "detail", .repair = "detail", .rule = rule}; }

}  // namespace scanline::chain
