// The `mode` and `tff` properties, for the elements that work on fields whatever a stream's flags
// say.
#pragma once

#include "gst/shared/plan.h"
#include "gst/shared/properties.h"

namespace scanline::gst {

// Both start with the values of the stock deinterlace element.
enum class FieldMode { kAuto, kInterlaced, kDisabled, kAutoStrict, kDetect };
enum class FieldOrderChoice { kAuto, kTopFirst, kBottomFirst, kDetect };

struct FieldSettings {
  FieldMode mode = FieldMode::kAuto;
  FieldOrderChoice order = FieldOrderChoice::kAuto;

  // Whether frames are taken up whatever they are labelled.
  bool takes_all() const { return mode == FieldMode::kInterlaced || mode == FieldMode::kDetect; }

  // Has the base describe frames as these settings say.
  void force(Plan& plan) const {
    plan.force_interlaced = takes_all();
    if (order == FieldOrderChoice::kTopFirst || order == FieldOrderChoice::kBottomFirst) {
      plan.force_top_first = order == FieldOrderChoice::kTopFirst;
    }
  }

  template <class Settings>
  static void add_mode(PropertyTable<Settings>& table) {
    using enum FieldMode;
    table.choice(
        {"mode", "Mode", "Which frames are treated"}, &FieldSettings::mode, "GstLineDoubleMode",
        {{kAuto, "auto", "Interlaced ones; GPU memory passes untreated"},
         {kInterlaced, "interlaced", "All, whatever they are labelled"},
         {kDisabled, "disabled", "None"},
         {kAutoStrict, "auto-strict", "As auto, but refuse what cannot be treated"},
         {kDetect, "detect", "Those whose pictures are interlaced, whatever they are labelled"}});
  }

  template <class Settings>
  static void add_order(PropertyTable<Settings>& table) {
    using enum FieldOrderChoice;
    table.choice({"tff", "Field order", "Which field of a frame is the earlier"},
                 &FieldSettings::order, "GstLineDoubleOrder",
                 {{kAuto, "auto", "As the caps and buffers say; if they never do, as detect"},
                  {kTopFirst, "tff", "Top field first"},
                  {kBottomFirst, "bff", "Bottom field first"},
                  {kDetect, "detect", "As the pictures show"}});
  }
};

}  // namespace scanline::gst
