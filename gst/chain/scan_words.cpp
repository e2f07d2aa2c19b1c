#include <array>

#include "gst/chain/scan_meter.h"

namespace scanline::chain {
namespace {

// The tally is then of the frames in pairs, and not as they are stored.
bool doubled(const Findings& findings) { return findings.reading("bob").figure("bounce") > 0; }

}  // namespace

std::string order_name(std::optional<Scan> order) {
  if (!order) return "unknown";
  return order == Scan::kProgressive ? "progressive" : order == Scan::kTopFirst ? "tff" : "bff";
}

std::string order_text(Scan order) {
  if (order == Scan::kProgressive) return "progressive";
  return order == Scan::kTopFirst ? "top field first" : "bottom field first";
}

std::string scan_name(const Findings& findings) {
  if (doubled(findings)) return findings.reading("bob").found ? "bobbed" : "progressive";
  if (findings.tally.type() == ScanType::kInterlaced) return order_name(likely_order(findings));
  constexpr std::array<const char*, kScanTypes> kNames = {"unknown", "progressive", "tff", "bff",
                                                          "film",    "shifted",     "",    "mixed"};
  return kNames.at(static_cast<int>(findings.tally.type()));
}

std::string scan_text(const Findings& findings) {
  const ScanTally& tally = findings.tally;
  const std::string order = order_text(likely_order(findings));
  if (findings.reading("bob").found) return "fields that were each stretched to a frame";
  if (doubled(findings)) return "progressive";
  switch (tally.type()) {
    case ScanType::kProgressive:
      return "progressive";
    case ScanType::kInterlaced:
      return "interlaced, " + order;
    case ScanType::kFilm:
      return tally.soft == tally.pulldown ? "film in soft 3:2 pulldown"
                                          : "film in 3:2 pulldown, " + order;
    case ScanType::kShifted:
      return "2:2 film one field out of step, " + order;
    case ScanType::kMixed:
      return "a mixture of film and video, " + order;
    default:
      return "too still to show their scan";
  }
}

bool flags_differ(const Findings& findings) {
  const ScanType kind = findings.tally.type();
  if (kind == ScanType::kUnknown || findings.tally.soft > 0 || doubled(findings)) return false;
  if (kind == ScanType::kProgressive)
    return findings.flagged.value_or(Scan::kProgressive) != Scan::kProgressive;
  return findings.flagged != likely_order(findings);
}

}  // namespace scanline::chain
