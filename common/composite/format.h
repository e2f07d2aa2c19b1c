// A broadcast composite signal sampled at four times the subcarrier of NTSC, PAL or PAL-M.
//
// A frame is a 16-bit picture of whole lines, sync and blanking included, with its fields woven:
// row r of the first field is frame row 2 r, and of the second 2 r + 1. A tape's separate colour
// is a second plane of the same shape, centred on kSeparateChromaZero.
#pragma once

#include "common/picture/picture.h"

namespace scanline {

// NTSC-J is NTSC with black at the blanking level. Those after PAL-M borrow the raster of PAL or
// NTSC, so their colour is not at a quarter of the sample rate.
enum class System { kNtsc, kNtscJ, kPal, kPalM, kSecam, kPalN, kPal60, kNtsc443 };

const char* system_name(System system);  // As in "PAL-M".

inline constexpr int kSeparateChromaZero = 32767;
inline constexpr double kSetUp = 0.075;  // Black above blanking, as a fraction of white.

struct Extent {
  int start = 0;
  int size = 0;
};

// An active range, padded evenly to a multiple of 8 as ld-chroma-decoder pads its picture.
constexpr Extent padded_extent(int start, int end) {
  const int size = round_up(end - start, 8);
  return {start - divide_up(size - (end - start), 2), size};
}

struct CompositeFormat {
  System system = System::kNtsc;
  int width = 0;       // Samples in a row.
  int field_rows = 0;  // Rows in each field; the second field's last is filler.
  int blanking = 0;    // Levels, in 16-bit codes.
  int black = 0;
  int white = 0;
  int burst_start = 0;  // Samples from the start of a row. Ends are excluded.
  int burst_end = 0;
  int active_start = 0;
  int active_end = 0;
  int first_active_row = 0;  // Frame rows.
  int end_active_row = 0;
  bool subcarrier_locked = false;  // In 625-line PAL the second field then sits 2 samples right.
  bool widescreen = false;
  bool separate_chroma = false;
  bool second_field_first = false;  // The odd rows are the earlier in time.

  // The layout that ld-decode writes, with nominal levels.
  static CompositeFormat standard(System system);

  bool is_pal() const {
    using enum System;
    return system == kPal || system == kPalM || system == kPalN || system == kPal60;
  }
  bool has_625_lines() const {
    return system == System::kPal || system == System::kSecam || system == System::kPalN;
  }
  // Whether a cycle of the subcarrier is four samples, which every comb relies on.
  bool on_grid() const { return system <= System::kPalM; }
  int rate_numerator() const { return has_625_lines() ? 25 : 30000; }
  int rate_denominator() const { return has_625_lines() ? 1 : 1001; }
  // Where the standard layout has the middle of the falling edge of sync, in samples.
  double standard_zero_h() const { return has_625_lines() ? 0 : 1.367; }
  double subcarrier_hz() const;  // In SECAM, the centre of the bell.
  double line_rate() const { return has_625_lines() ? 15625 : 4.5e6 / 286; }
  double sample_rate() const;
  double nominal_burst() const;  // Peak amplitude in codes, at these levels.
  PictureFormat picture_format() const;

  // Throws DataError, naming the value, unless every range lies inside a plausible frame.
  void validate() const;

  bool operator==(const CompositeFormat&) const = default;
};

}  // namespace scanline
