// The scan: its meter, what the frames are then taken for, and the words for it.
#pragma once

#include "gst/chain/stage.h"

namespace scanline::chain {

std::unique_ptr<Meter> make_scan_meter();

// As the pictures show, or else as flagged.
Scan likely_order(const Findings& findings);
ScanType type_to_treat(const Findings& findings, const Wishes& wishes);
// The findings' shape, with the scan that its frames are labelled with on their way in.
Shape taken_shape(const Findings& findings, const Wishes& wishes);

std::string order_name(std::optional<Scan> order);  // As the values of --scan.
std::string order_text(Scan order);
std::string scan_name(const Findings& findings);  // Likewise, and "shifted" and "mixed".
std::string scan_text(const Findings& findings);  // It follows "The pictures are".
bool flags_differ(const Findings& findings);

}  // namespace scanline::chain
