#pragma once

#include "common/restore/fields/line_doubler.h"
#include "gst/shared/field_settings.h"
#include "gst/shared/filter.h"

namespace scanline::gst::linedouble {

enum class Raster { kProgressive, kInterlaced, kFilm };
// It starts with the values of the stock deinterlace element.
enum class Fields { kAll, kTop, kBottom, kAuto };

struct Settings : FilterSettings, FieldSettings, DoublingParams {
  Raster output = Raster::kProgressive;
  Fields fields = Fields::kAll;
  bool lookahead = true;
  ScanType detected = ScanType::kUnknown;

  static PropertyTable<Settings> properties() {
    using M = DoublingMethod;
    PropertyTable<Settings> table;
    table.choice({"method", "Method", "How the missing lines are made"}, &Settings::method,
                 "GstLineDoubleMethod",
                 {{M::kAdaptive, "adaptive", "Gated filters over five fields"},
                  {M::kMotion, "motion", "Motion-compensated: the best picture, and slower"},
                  {M::kBob, "bob", "One field, its lines averaged"},
                  {M::kAverage, "average", "Two fields, taps 1 1 (patent Fig. 1, 3)"},
                  {M::kFourTap, "four-tap", "Two fields, taps -1 5 5 -1"},
                  {M::kFiveTap, "five-tap", "Two fields, five taps (patent Fig. 5, 6)"},
                  {M::kWeave, "weave", "Two fields, unfiltered"},
                  {M::kCustom, "custom", "Two fields, through the taps property"},
                  {M::kQuick, "quick", "As adaptive with a smaller gate, at half the cost"}});
    table.string({"taps", "Taps",
                  "For method=custom: up to 31 numbers, top to bottom, such as \"-1,5,5,-1\"; "
                  "they are scaled to sum to one"},
                 &Settings::taps);
    table.choice({"output", "Output", "The raster to make"}, &Settings::output,
                 "GstLineDoubleOutput",
                 {{Raster::kProgressive, "progressive", "A frame for each field"},
                  {Raster::kInterlaced, "interlaced", "Twice the lines at the same frame rate"},
                  {Raster::kFilm, "film", "A frame for each picture of a film, evenly spaced"}});
    add_mode(table);
    table.choice({"fields", "Fields", "Which fields become progressive frames"}, &Settings::fields,
                 "GstLineDoubleFields",
                 {{Fields::kAll, "all", "All, at twice the frame rate"},
                  {Fields::kTop, "top", "Top fields only"},
                  {Fields::kBottom, "bottom", "Bottom fields only"},
                  {Fields::kAuto, "auto", "All if downstream takes that rate, or else top"}});
    add_order(table);
    table.flag(kLookaheadText, &Settings::lookahead);
    table.choice(
        {"detected-scan", "Detected scan", "What the pictures were last found to be"},
        &Settings::detected, "GstLineDoubleScan",
        {{ScanType::kUnknown, "unknown", "Nothing is sure yet"},
         {ScanType::kProgressive, "progressive", "A picture in each frame, as in 2:2 film"},
         {ScanType::kTopFirst, "tff", "Interlaced, top field first"},
         {ScanType::kBottomFirst, "bff", "Interlaced, bottom field first"},
         {ScanType::kFilm, "film", "Film in 3:2 or 2:3:3:2 pulldown"},
         {ScanType::kShifted, "shifted", "2:2 film, one field out of step"}});
    table.read_only();
    FilterSettings::add_properties(table);
    return table;
  }
};

}  // namespace scanline::gst::linedouble
