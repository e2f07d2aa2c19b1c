// Striped and dot signals travel as 16-bit grey pictures, with half the range of black to white
// to spare at each end for the carrier.
#pragma once

#include "common/engines/taps/colour.h"

namespace scanline {

inline constexpr Scale kSignalCodes = {32768, 16384};  // From black at 0 and white at 1.

// Row y of a signal. One that was converted to another format on its way is read from the
// luminance, or from green.
inline void load_signal_row(float* out, const Picture& signal, int y) {
  const PictureFormat& format = signal.format;
  const int plane = format.model == ColourModel::kRgb ? 1 : 0;
  const Scale unit = format.model == ColourModel::kGrey ? Scale{1.0F / format.max_code(), 0}
                                                        : unit_scale(format, plane);
  const Scale level = kSignalCodes.inverse();
  const float gain = UINT16_MAX * level.gain;
  load_plane_row(out, signal, plane, y, {gain * unit.gain, gain * unit.offset + level.offset});
}

}  // namespace scanline
