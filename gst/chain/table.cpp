#include <algorithm>

#include "gst/chain/stages/rows.h"

namespace scanline::chain {

// Faults are undone in the reverse of the order in which they were made. The wobble is read from
// the side bars, so it comes before any crop. Dropouts lie in fields, and dust in pictures.
std::span<const Stage> stages() {
  static const std::vector<Stage> kStages = {
      repeats_stage(), bob_stage(),      scan_stage(),   jitter_stage(),    edges_stage(),
      crop_stage(),    dropouts_stage(), fields_stage(), last_crop_stage(), dust_stage(),
      flicker_stage(), noise_stage(),    colour_stage(), detail_stage(),    size_stage(),
  };
  return kStages;
}

std::vector<std::string> repair_names() {
  std::vector<std::string> names;
  for (const Stage& stage : stages()) {
    if (stage.repair != nullptr && std::ranges::count(names, stage.repair) == 0) {
      names.emplace_back(stage.repair);
    }
  }
  return names;
}

std::vector<Property> scan_properties(const Shape& takes) {
  if (!takes.interlaced() || takes.soft_pulldown) return {};
  return {{"mode", "interlaced"}, {"tff", takes.scan == Scan::kTopFirst ? "tff" : "bff"}};
}

}  // namespace scanline::chain
