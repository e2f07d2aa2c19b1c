// The `system` property of the elements that make a composite stream.
#pragma once

#include <optional>

#include "common/composite/format.h"
#include "gst/shared/properties.h"

namespace scanline::gst {

struct SystemChoice {
  enum class Value { kAuto, kNtsc, kNtscJ, kPal, kPalM };  // After kAuto, in the order of System.
  Value system = Value::kAuto;

  std::optional<System> chosen() const {
    if (system == Value::kAuto) return std::nullopt;
    return static_cast<System>(static_cast<int>(system) - 1);
  }

  template <class Settings>
  static void add_property(PropertyTable<Settings>& table, const char* blurb) {
    table.choice({"system", "System", blurb}, &SystemChoice::system, "GstScanlineSystem",
                 {{Value::kAuto, "auto", "Chosen to suit the input"},
                  {Value::kNtsc, "ntsc", "525-line NTSC, black 7.5 IRE above blanking"},
                  {Value::kNtscJ, "ntsc-j", "525-line NTSC, black at blanking (Japan)"},
                  {Value::kPal, "pal", "625-line PAL"},
                  {Value::kPalM, "pal-m", "525-line PAL (Brazil)"}});
  }
};

}  // namespace scanline::gst
