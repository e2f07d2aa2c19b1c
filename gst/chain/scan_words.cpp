#include <array>

#include "gst/chain/scan_meter.h"

namespace scanline::chain {

std::string order_name(std::optional<Scan> order) {
  if (!order) return "unknown";
  return order == Scan::kProgressive ? "progressive" : order == Scan::kTopFirst ? "tff" : "bff";
}

std::string order_text(Scan order) {
  if (order == Scan::kProgressive) return "progressive";
  return order == Scan::kTopFirst ? "top field first" : "bottom field first";
}

std::string scan_name(const Findings& findings) {
  if (findings.tally.kind() == Kind::kVideo) return order_name(likely_order(findings));
  constexpr std::array kNames = {"unknown", "progressive", "", "film", "shifted", "mixed"};
  return kNames.at(static_cast<int>(findings.tally.kind()));
}

std::string scan_text(const Findings& findings) {
  const ScanTally& tally = findings.tally;
  const std::string order = order_text(likely_order(findings));
  switch (tally.kind()) {
    case Kind::kProgressive:
      return "progressive";
    case Kind::kVideo:
      return "interlaced, " + order;
    case Kind::kPulldown:
      return tally.soft == tally.pulldown ? "film in soft 3:2 pulldown"
                                          : "film in 3:2 pulldown, " + order;
    case Kind::kShifted:
      return "2:2 film one field out of step, " + order;
    case Kind::kMixture:
      return "a mixture of film and video, " + order;
    default:
      return "too still to show their scan";
  }
}

bool flags_differ(const Findings& findings) {
  const Kind kind = findings.tally.kind();
  if (kind == Kind::kUnknown || findings.tally.soft > 0) return false;
  if (kind == Kind::kProgressive)
    return findings.flagged.value_or(Scan::kProgressive) != Scan::kProgressive;
  return findings.flagged != likely_order(findings);
}

}  // namespace scanline::chain
