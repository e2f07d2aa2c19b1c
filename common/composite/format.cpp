#include "common/composite/format.h"

#include <array>
#include <string>

#include "common/base/errors.h"
#include "common/composite/secam.h"

namespace scanline {
namespace {

void require(const char* what, int value, int64_t low, int64_t high) {
  if (value >= low && value <= high) return;
  throw DataError(std::string("the ") + what + " is " + std::to_string(value) + ", outside " +
                  std::to_string(low) + " to " + std::to_string(high));
}

}  // namespace

const char* system_name(System system) {
  constexpr std::array kNames = {"NTSC",  "NTSC-J", "PAL",    "PAL-M",
                                 "SECAM", "PAL-N",  "PAL-60", "NTSC-443"};
  return kNames[static_cast<size_t>(system)];
}

CompositeFormat CompositeFormat::standard(System system) {
  if (CompositeFormat{system}.has_625_lines()) {
    return {system, 1135, 313, 16384, 16384, 54016, 98, 138, 185, 1107, 44, 620};
  }
  const int width = system == System::kPalM ? 909 : 910;
  const int black = system == System::kNtscJ || system == System::kPal60 ? 15360 : 18048;
  return {system, width, 263, 15360, black, 51200, 74, 110, 134, width - 16, 40, 525};
}

double CompositeFormat::subcarrier_hz() const {
  switch (system) {
    case System::kNtsc:
    case System::kNtscJ:
      return 315e6 / 88;
    case System::kPalM:
      return 315e6 / 88 * (909.0 / 910);
    case System::kPalN:
      return 3582056.25;
    case System::kSecam:
      return secam::kBellCentre;
    default:
      return 4433618.75;
  }
}

double CompositeFormat::sample_rate() const {
  if (on_grid()) return 4 * subcarrier_hz();
  return (system == System::kSecam ? standard(system).width : width) * line_rate();
}

double CompositeFormat::nominal_burst() const {
  // Peak to peak: 40 IRE of 100, and 300 or 316 mV of 700.
  const double span = has_625_lines() ? 300.0 / 700 : is_pal() ? 316.0 / 700 : 0.4;
  return span / 2 * (white - blanking);
}

PictureFormat CompositeFormat::picture_format() const {
  return {.model = ColourModel::kComposite,
          .width = width,
          .height = 2 * field_rows,
          .planes = separate_chroma ? 2 : 1,
          .depth = 16};
}

void CompositeFormat::validate() const {
  require("field width", width, 256, 2048);
  require("field height", field_rows, 64, 400);
  require("black level", black, 0, 65535 - 1024);
  require("blanking level", blanking, 0, 65535 - 1024);
  require("white level", white, std::max(black, blanking) + 1024, 2 * 65535);
  require("start of the burst", burst_start, 0, width - 8);
  require("end of the burst", burst_end, burst_start + 8, width);
  require("start of active video", active_start, 0, width - 16);
  require("end of active video", active_end, active_start + 16, width);
  require("first active row", first_active_row, 0, 2 * field_rows - 8);
  require("last active row", end_active_row, first_active_row + 8, 2 * field_rows);
}

}  // namespace scanline
