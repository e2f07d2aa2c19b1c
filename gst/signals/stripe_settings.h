// The properties that gratingcam and combsep share.
#pragma once

#include "common/signal/stripes/gratings.h"
#include "gst/signals/signal_caps.h"

namespace scanline::gst {

struct StripeSettings : StripeGeometry {
  template <class Settings>
  static void add_properties(PropertyTable<Settings>& table) {
    using L = StripeLayout;
    table.choice(
        {"layout", "Stripe layout", "How the camera's colour stripes lie"}, &StripeGeometry::layout,
        "GstScanlineStripeLayout",
        {{L::kSymmetric, "symmetric", "Red and blue lean opposite ways (patent Fig. 5 to 7)"},
         {L::kTilted, "tilted", "Red upright, blue leaning 180 degrees a line (Fig. 1, 2)"},
         {L::kChecker, "checker", "Red upright, blue as a chessboard (Fig. 4)"},
         {L::kThree, "three", "Red, green and blue, 120 degrees a line apart (Fig. 8)"},
         {L::kKell, "kell", "Prior art: both upright, blue 1.5 times as fine"}});
    table.number({"stripes", "Stripes",
                  "Pairs of stripes across the picture, each 2.5 (kell: 3.75) to 256 pixels wide "
                  "(0 = one pair per 4 pixels)"},
                 &StripeGeometry::stripes, 0, kMaxPictureSize);
    table.number({"phase-step", "Phase step",
                  "For layout=symmetric: degrees that blue moves from line to line, and red the "
                  "other way; 1 to 179 can be decoded"},
                 &StripeGeometry::phase_step, 0, 180);
    table.choice({"line-pairing", "Line pairing",
                  "Between which lines of an interlaced picture the stripes step"},
                 &StripeGeometry::pairing, "GstScanlineLinePairing",
                 {{LinePairing::kField, "field", "Lines of one field: a line delay"},
                  {LinePairing::kFrame, "frame", "Lines of the frame: better on still scenes"}});
  }
};

using StripeFields = SignalFields<StripeSettings>;

}  // namespace scanline::gst
