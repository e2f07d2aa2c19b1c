// The `system` property of the elements that make a composite stream.
#pragma once

#include <optional>

#include "common/composite/format.h"
#include "gst/shared/properties.h"

namespace scanline::gst {

struct SystemChoice {
  // After kAuto, in the order of System.
  enum class Value { kAuto, kNtsc, kNtscJ, kPal, kPalM, kSecam, kPalN, kPal60, kNtsc443 };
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
                  {Value::kPalM, "pal-m", "525-line PAL (Brazil)"},
                  {Value::kSecam, "secam", "625-line SECAM, and ME-SECAM tapes"},
                  {Value::kPalN, "pal-n", "625-line PAL at 3.58 MHz (Argentina)"},
                  {Value::kPal60, "pal-60", "525-line PAL at 4.43 MHz"},
                  {Value::kNtsc443, "ntsc-443", "525-line NTSC at 4.43 MHz"}});
  }
};

}  // namespace scanline::gst
