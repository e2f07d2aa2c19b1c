#include "common/signal/capture/sidecar.h"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "common/base/errors.h"

namespace scanline {
namespace {

// Nominal black is 15360 or 18048.
constexpr int kHighestJapaneseBlack = 16000;
constexpr int kLowestSetUpBlack = 16700;

using V = VideoParameters;
using Kind = ParameterKey::Kind;

constexpr std::array<ParameterKey, 16> kKeys = {{
    {"sampleRate", "video_sample_rate", &V::sample_rate, Kind::kReal},
    {"activeVideoStart", "active_video_start", &V::active_start},
    {"activeVideoEnd", "active_video_end", &V::active_end},
    {"fieldWidth", "field_width", &V::width},
    {"fieldHeight", "field_height", &V::height},
    {"colourBurstStart", "colour_burst_start", &V::burst_start},
    {"colourBurstEnd", "colour_burst_end", &V::burst_end},
    {"isMapped", "is_mapped", &V::mapped, Kind::kFlag},
    {"isSubcarrierLocked", "is_subcarrier_locked", &V::subcarrier_locked, Kind::kFlag},
    {"isWidescreen", "is_widescreen", &V::widescreen, Kind::kFlag},
    {"white16bIre", "white_16b_ire", &V::white},
    {"black16bIre", "black_16b_ire", &V::black},
    {"blanking16bIre", "blanking_16b_ire", &V::blanking},
    {"firstActiveFrameLine", "first_active_frame_line", &V::first_active_row},
    {"lastActiveFrameLine", "last_active_frame_line", &V::end_active_row},
    {"isSourcePal", "is_source_pal", &V::source_is_pal, Kind::kFlag},
}};

constexpr std::array<std::pair<V::Value V::*, int CompositeFormat::*>, 9> kNumbers = {{
    {&V::width, &CompositeFormat::width},
    {&V::height, &CompositeFormat::field_rows},
    {&V::blanking, &CompositeFormat::blanking},
    {&V::black, &CompositeFormat::black},
    {&V::white, &CompositeFormat::white},
    {&V::burst_start, &CompositeFormat::burst_start},
    {&V::burst_end, &CompositeFormat::burst_end},
    {&V::active_start, &CompositeFormat::active_start},
    {&V::active_end, &CompositeFormat::active_end},
}};

System system_of(const VideoParameters& video) {
  if (!video.system.empty()) return system_named(video.system);
  const bool pal = video.source_is_pal ? *video.source_is_pal != 0 : video.width == 909;
  if (video.height.value_or(pal ? 313 : 263) >= 300) return System::kPal;
  return pal ? System::kPalM : System::kNtsc;
}

// No key says whether there is set-up, and older sidecars have no blanking level. A black well
// above nominal blanking implies set-up, which ld-chroma-encoder also puts on the porches. It alone
// starts its burst late.
void infer_set_up(const VideoParameters& video, CompositeFormat& format) {
  constexpr int kLatestBurst = 84;
  if (!video.blanking && level_widening(format) == 0) {
    const bool raised = !format.has_625_lines() && format.black > kLowestSetUpBlack &&
                        !(format.subcarrier_locked && format.burst_start > kLatestBurst);
    const double set_up = (1.0 * format.white - format.black) * kSetUp / (1 - kSetUp);
    format.blanking = raised ? to_int(format.black - set_up, 0) : format.black;
  }
  const bool no_set_up = format.black / (1 - level_widening(format)) < kHighestJapaneseBlack;
  if (format.system == System::kNtsc && no_set_up) format.system = System::kNtscJ;
}

// PAL-N and its like may be sampled at any rate, so the standard columns move with the width.
CompositeFormat standard_for(System system, int width) {
  CompositeFormat format = CompositeFormat::standard(system);
  if (format.on_grid() || system == System::kSecam || width <= 0) return format;
  for (int* column :
       {&format.burst_start, &format.burst_end, &format.active_start, &format.active_end}) {
    *column = to_int(1.0 * *column * width / format.width, 0);
  }
  return format;
}

}  // namespace

std::span<const ParameterKey> parameter_keys() { return kKeys; }

System system_named(const std::string& text) {
  const auto bare = [](const std::string& spelt) {
    std::string name;
    for (const unsigned char letter : spelt) {
      if (std::isalnum(letter) != 0) name += static_cast<char>(std::toupper(letter));
    }
    return name;
  };
  const std::string name = bare(text);
  if (name == "NTSCJ") return System::kNtsc;  // The levels tell.
  if (name == "MESECAM") return System::kSecam;
  if (name == "MPAL") return System::kPalM;
  if (name == "PALNC") return System::kPalN;
  using enum System;
  for (const System system : {kNtsc, kPal, kPalM, kSecam, kPalN, kPal60, kNtsc443}) {
    if (name == bare(system_name(system))) return system;
  }
  throw DataError("the system '" + text + "' is not a kind of NTSC, PAL or SECAM");
}

double level_widening(const CompositeFormat& format) {
  constexpr double kRounding = 4;  // Codes.
  const CompositeFormat standard = CompositeFormat::standard(format.system);
  const double widening = 1.0 * format.white / standard.white - 1;
  if (widening <= 0 || widening >= 0.5) return 0;
  for (const double set_up : {0.0, kSetUp}) {
    const double black = standard.blanking + set_up * (standard.white - standard.blanking);
    if (std::abs(black * (1 - widening) - format.black) < kRounding) return widening;
  }
  return 0;
}

int to_int(std::optional<double> value, int absent) {
  return value ? static_cast<int>(std::lround(std::clamp(*value, -1e9, 1e9))) : absent;
}

VideoParameters VideoParameters::of(const CompositeFormat& format) {
  VideoParameters video;
  video.system = system_name(format.system == System::kNtscJ ? System::kNtsc : format.system);
  video.sample_rate = format.sample_rate();
  for (const auto& [value, member] : kNumbers) video.*value = format.*member;
  video.subcarrier_locked = format.subcarrier_locked && format.system != System::kPalM;
  video.widescreen = format.widescreen;
  video.mapped = false;
  const CompositeFormat standard = CompositeFormat::standard(format.system);
  if (format.first_active_row != standard.first_active_row ||
      format.end_active_row != standard.end_active_row) {
    video.first_active_row = format.first_active_row;
    video.end_active_row = format.end_active_row;
  }
  return video;
}

CompositeFormat VideoParameters::format() const {
  CompositeFormat format = standard_for(system_of(*this), to_int(width, 0));
  for (const auto& [value, member] : kNumbers)
    format.*member = to_int(this->*value, format.*member);
  format.subcarrier_locked = subcarrier_locked.value_or(0) != 0;
  format.widescreen = widescreen.value_or(0) != 0;
  // The tools write -1 for the default rows.
  if (first_active_row > 0) format.first_active_row = to_int(first_active_row, 0);
  if (end_active_row > 0) format.end_active_row = to_int(end_active_row, 0);
  format.end_active_row = std::min(format.end_active_row, 2 * format.field_rows);
  infer_set_up(*this, format);
  // Rows of 525-line systems hold whole lines however they are locked.
  if (format.is_pal() && !format.has_625_lines()) format.subcarrier_locked = false;
  format.validate();
  if (sample_rate > 0 && std::abs(*sample_rate / format.sample_rate() - 1) > 0.01) {
    throw DataError("the sample rate is " + std::to_string(to_int(sample_rate, 0)) +
                    " Hz, not the " + std::to_string(to_int(format.sample_rate(), 0)) + " of " +
                    system_name(format.system));
  }
  return format;
}

}  // namespace scanline
