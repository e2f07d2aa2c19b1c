#include "common/restore/peaking/circuit.h"

#include <cmath>

#include "common/engines/taps/resampler.h"

namespace scanline {
namespace {

// Adds weight (x - the signal at this offset from x).
void add_tap(TapPairs& taps, double offset, double weight) {
  const int centre = static_cast<int>(std::abs(offset)) + 8;
  const Resampler delay({.in_size = 2 * centre + 1, .first = centre + offset});
  int at = delay.start(0) - centre;
  for (const float share : delay.weights(0)) taps.add(at++, static_cast<float>(weight * share));
}

}  // namespace

TapPlaces TapPlaces::choose(const PeakParams& params, double spacing, double inner_spacing) {
  if (params.tap_spacing > 0) spacing = inner_spacing = params.tap_spacing;
  if (params.inner_spacing > 0) inner_spacing = params.inner_spacing;
  const double inner = params.filter == PeakFilter::kFourTap ? inner_spacing / 2 : 0;
  return {inner, inner + spacing};
}

// w - outer = (x - outer) - (x - w).
PeakKernel make_circuit(const TapPlaces& places, double balance) {
  PeakKernel kernel;
  for (const int side : {-1, 1}) {
    add_tap(kernel.band, side * places.inner, 0.5);
    add_tap(kernel.across, side * places.inner, -0.5);
    add_tap(kernel.across, side * places.outer, (1 - side * balance) / 2);
  }
  kernel.halo_across = static_cast<int>(std::ceil(places.outer));
  return kernel;
}

TapPairs gliding_taps(double spacing, double balance) {
  const int whole = static_cast<int>(spacing);
  TapPairs taps;
  for (const int side : {-1, 1}) {
    const double weight = (1 - side * balance) / 2;
    taps.add(side * whole, static_cast<float>(weight * (whole + 1 - spacing)));
    taps.add(side * (whole + 1), static_cast<float>(weight * (spacing - whole)));
  }
  return taps;
}

void PlanePeaker::run(const PeakKernel& kernel, const Picture& in, const Picture& out, int plane,
                      bool interlaced, const Workers& workers) {
  scratch_.fit(workers);
  workers.bands(in.format.plane_height(plane), 64, [&](int begin, int end, int slot) {
    with_sample_type(in.format, [&]<class T>(T) {
      const Plane<const T> from = in.plane<const T>(plane);
      const Plane<T> to = out.plane<T>(plane);
      if (kernel.is_copy()) {
        for (int y = begin; y < end; ++y) std::copy_n(from.row(y), from.width, to.row(y));
      } else {
        peak_rows(kernel, from, to, {begin, end, interlaced, in.format.depth}, scratch_[slot]);
      }
    });
  });
}

}  // namespace scanline
