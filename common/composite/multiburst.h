// The multiburst test line: a white flag, then packets of rising frequency on a grey pedestal.
// Times are microseconds after 0H. Levels are fractions of blanking to white.
#pragma once

#include <array>

#include "common/composite/format.h"

namespace scanline {

struct Multiburst {
  struct Packet {
    double megahertz;
    double start;  // A sine wave rises from the pedestal here.
    double end;
  };
  static constexpr double kPedestal = 0.5;  // From the end of the flag to `end`.
  static constexpr double kFlagStart = 12;
  static constexpr double kFlagEnd = 16;

  std::array<int, 2> field_rows;  // Where the line is in the first and the second field.
  double amplitude;               // Peak, the same for each packet.
  double end;
  std::array<Packet, 6> packets;

  int frame_row(int field) const { return 2 * field_rows[field] + field; }
};

// Lines 17 and 280, with the packets of the NTC-7 combination signal.
inline constexpr Multiburst kMultiburst525 = {
    {16, 16},
    0.25,
    61,
    {{{0.5, 18, 23}, {1, 24, 27}, {2, 28, 31}, {3, 32, 35}, {3.58, 36, 39}, {4.2, 40, 43}}}};

// Lines 18 and 331, with the packets of the ITU-T J.63 signal.
inline constexpr Multiburst kMultiburst625 = {
    {17, 17},
    0.3,
    62,
    {{{0.5, 24, 28}, {1, 30, 35}, {2, 36, 41}, {4, 42, 47}, {4.8, 48, 53}, {5.8, 54, 59}}}};

inline const Multiburst& multiburst(const CompositeFormat& format) {
  return format.has_625_lines() ? kMultiburst625 : kMultiburst525;
}

}  // namespace scanline
