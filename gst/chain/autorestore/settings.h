#pragma once

#include "gst/shared/filter.h"

namespace scanline::chain {

enum class Quality { kAuto, kBest, kFast };

struct AutoRestoreSettings : gst::FilterSettings {
  Quality quality = Quality::kAuto;
  Quality current = Quality::kBest;
  std::string repair = "auto";
  bool show_original = false;

  static gst::PropertyTable<AutoRestoreSettings> properties() {
    using Settings = AutoRestoreSettings;
    gst::PropertyTable<Settings> table;
    const auto quality = [&](gst::PropertyText text, Quality Settings::*member) {
      table.choice(text, member, "GstAutoRestoreQuality",
                   {{Quality::kAuto, "auto", "The best that keeps up with the sink"},
                    {Quality::kBest, "best", "The best picture"},
                    {Quality::kFast, "fast", "About half the work"}});
    };
    quality({"quality", "Quality", "How much work goes into each frame"}, &Settings::quality);
    quality({"current-quality", "Current quality", "The one that is in use"}, &Settings::current);
    table.read_only();
    table.string({"repair", "Repairs",
                  "auto, off, or a list such as jitter,spots; auto,-spots leaves one out"},
                 &Settings::repair);
    table.flag({"show-original", "Show the original",
                "Give the fields woven and untreated, at the same rate and latency"},
               &Settings::show_original);
    FilterSettings::add_properties(table);
    return table;
  }
};

}  // namespace scanline::chain
