#include <algorithm>

#include "gst/chain/rows_present.h"
#include "gst/chain/stages/rows.h"

namespace scanline::chain {

// Faults are undone in the reverse of the order in which they were made. The wobble is read from
// the side bars, so it comes before any crop. Dropouts lie in fields, and dust in pictures.
std::span<const Stage> stages() {
  static const std::vector<Stage> kStages = {
#if __has_include("gst/chain/stages/repeats.cpp")
    repeats_stage(),
    bob_stage(),
    scan_stage(),
#endif
#if __has_include("gst/chain/stages/jitter.cpp")
    jitter_stage(),
#endif
#if __has_include("gst/chain/stages/edges.cpp")
    edges_stage(),
#endif
#if __has_include("gst/chain/stages/crop.cpp")
    crop_stage(),
#endif
#if __has_include("gst/chain/stages/spots.cpp")
    dropouts_stage(),
#endif
    fields_stage(),
#if __has_include("gst/chain/stages/crop.cpp")
    last_crop_stage(),
#endif
#if __has_include("gst/chain/stages/spots.cpp")
    dust_stage(),
#endif
#if __has_include("gst/chain/stages/flicker.cpp")
    flicker_stage(),
#endif
    noise_stage(),
#if __has_include("gst/chain/stages/colour.cpp")
    colour_stage(),
#endif
    detail_stage(),
#if __has_include("gst/chain/stages/size.cpp")
    size_stage(),
#endif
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
