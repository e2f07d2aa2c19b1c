#include "gst/shared/composite_caps.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "common/base/errors.h"

namespace scanline::gst {
namespace {

constexpr std::array kSystems = {"ntsc",  "ntsc-j", "pal",    "pal-m",
                                 "secam", "pal-n",  "pal-60", "ntsc-443"};

using F = CompositeFormat;
constexpr std::array<std::pair<const char*, int F::*>, 11> kNumbers = {{
    {"width", &F::width},
    {"field-rows", &F::field_rows},
    {"blanking", &F::blanking},
    {"black", &F::black},
    {"white", &F::white},
    {"burst-start", &F::burst_start},
    {"burst-end", &F::burst_end},
    {"active-start", &F::active_start},
    {"active-end", &F::active_end},
    {"first-active-row", &F::first_active_row},
    {"end-active-row", &F::end_active_row},
}};
constexpr std::array<std::pair<const char*, bool F::*>, 4> kFlags = {{
    {"subcarrier-locked", &F::subcarrier_locked},
    {"widescreen", &F::widescreen},
    {"separate-chroma", &F::separate_chroma},
    {"second-field-first", &F::second_field_first},
}};

size_t plane_bytes(const CompositeFormat& format) {
  return sizeof(uint16_t) * format.width * 2 * format.field_rows;
}

}  // namespace

std::string composite_template() {
  return std::string(kCompositeMediaType) + ", system=(string){ntsc, ntsc-j, pal, pal-m}";
}

std::string any_composite_template() {
  std::string list;
  for (const char* system : kSystems) list.append(list.empty() ? "{" : ", ").append(system);
  return std::string(kCompositeMediaType) + ", system=(string)" + list + "}";
}

CapsPtr composite_caps(const CompositeFormat& format) {
  CapsPtr caps(gst_caps_new_simple(
      kCompositeMediaType, "system", G_TYPE_STRING, kSystems[static_cast<size_t>(format.system)],
      "framerate", GST_TYPE_FRACTION, format.rate_numerator(), format.rate_denominator(), nullptr));
  for (const auto& [name, member] : kNumbers) {
    gst_caps_set_simple(caps.get(), name, G_TYPE_INT, format.*member, nullptr);
  }
  for (const auto& [name, member] : kFlags) {
    gst_caps_set_simple(caps.get(), name, G_TYPE_BOOLEAN, gboolean{format.*member}, nullptr);
  }
  return caps;
}

CompositeFormat parse_composite_caps(const GstCaps* caps) {
  const GstStructure* fields = gst_caps_get_structure(caps, 0);
  const char* system = gst_structure_get_string(fields, "system");
  const auto* known =
      std::find(kSystems.begin(), kSystems.end(), std::string_view(system ? system : ""));
  if (known == kSystems.end()) throw DataError("The composite caps name no known system");
  CompositeFormat format = CompositeFormat::standard(static_cast<System>(known - kSystems.begin()));
  for (const auto& [name, member] : kNumbers)
    gst_structure_get_int(fields, name, &(format.*member));
  for (const auto& [name, member] : kFlags) {
    gboolean value = FALSE;
    if (gst_structure_get_boolean(fields, name, &value)) format.*member = value != FALSE;
  }
  format.validate();
  return format;
}

size_t composite_frame_bytes(const CompositeFormat& format) {
  return plane_bytes(format) * format.picture_format().planes;
}

Picture composite_picture(const CompositeFormat& format, uint8_t* frame) {
  Picture picture{format.picture_format()};
  for (int p = 0; p < picture.format.planes; ++p) {
    picture.data[p] = frame + p * plane_bytes(format);
    picture.stride[p] = static_cast<std::ptrdiff_t>(sizeof(uint16_t)) * format.width;
  }
  return picture;
}

}  // namespace scanline::gst
