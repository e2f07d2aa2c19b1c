#include "common/signal/stripes/camera.h"

#include "common/base/noise.h"
#include "common/engines/taps/signal.h"

namespace scanline {
namespace {

// The first three are the beam spot's; the primaries follow.
enum Row { kSignal, kPattern, kSpare, kPrimaries, kRows = kPrimaries + 3 };

}  // namespace

StripeCamera::StripeCamera(const StripeGeometry& geometry, const TubeParams& tube, int width,
                           int height)
    : tube_(tube),
      gratings_(geometry, width),
      spot_(tube.spot, tube.edge_defocus, gratings_[kBlue].frequency, width, height),
      extender_(gratings_.extender(spot_.margin())) {}

void StripeCamera::scan_line(int y, int line, Scratch& scratch) const {
  const int width = gratings_.width();
  const Plane<float> rows = scratch.rows.view();
  const RowTriple rgb = {rows.row(kPrimaries), rows.row(kPrimaries + 1), rows.row(kPrimaries + 2)};
  float* signal = rows.row(kSignal);
  float* pattern = rows.row(kPattern);
  scratch.reader.read(y, rgb);
  for (const int primary : {kRed, kGreen, kBlue}) {
    if (!gratings_[primary].striped()) continue;
    const bool denser = primary == kBlue && gratings_.geometry().layout == StripeLayout::kTilted;
    if (denser && !spot_.focused()) {
      // Leaning by 45°, these stripes lose as much across the scan as the blur takes along it.
      gratings_.ripple(pattern, primary, line, spot_.row_gain(y));
      multiply_rows(pattern, pattern, spot_.column_gains(), width);
      multiply_rows(pattern, pattern, rgb[primary], width);
      mix_rows(rgb[primary], {{rgb[primary], 0.5F}, {pattern, 1}}, width);
    } else {
      gratings_.transmission(pattern, primary, line);
      multiply_rows(rgb[primary], rgb[primary], pattern, width);
    }
  }
  const float gain = 1 / gratings_.white();
  mix_rows(signal, {{rgb[0], gain}, {rgb[1], gain}, {rgb[2], gain}}, width);
  if (spot_.focused()) return;
  extender_.extend(signal);
  spot_.blur(rows, y);
}

void StripeCamera::shoot(const Frame& frame, const Picture& signal, const Workers& workers) {
  const int width = gratings_.width();
  const int pitch = gratings_.geometry().line_pitch(frame);
  scratch_.fit(workers);
  workers.bands(signal.format.height, 32, [&](int begin, int end, int slot) {
    Scratch& scratch = scratch_[slot];
    scratch.reader.start(frame);
    scratch.rows.resize(width, kRows, spot_.margin());
    for (int y = begin; y < end; ++y) {
      scan_line(y, y / pitch, scratch);
      float* row = scratch.rows.row(kSignal);
      add_noise(row, width, static_cast<float>(tube_.noise), {tube_.seed, frame.number, y});
      store_plane_row(signal, 0, y, row, kSignalCodes);
    }
  });
}

}  // namespace scanline
