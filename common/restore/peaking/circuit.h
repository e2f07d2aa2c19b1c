// The tapped delay lines of ES 441945. With taps a, b, c (and d) and gain P:
//
//   three taps:  b + P (b - (a + c) / 2)
//   four taps:   w + P (w - (a + d) / 2),  w = (b + c) / 2
#pragma once

#include <optional>

#include "common/picture/picture.h"
#include "common/restore/peaking/peak_rows.h"

namespace scanline {

enum class PeakControl { kAuto, kManual, kBurst, kDetail, kVits, kColour, kLearnt };
enum class PeakFilter { kThreeTap, kFourTap };
enum class PeakChannel { kBoth, kLuma, kChroma };
enum class PeakDirection { kAuto, kHorizontal, kBoth };

struct PeakParams {
  PeakControl control = PeakControl::kAuto;
  double gain = 1;      // P, when manual.
  double max_gain = 4;  // The limit on P, when not.
  PeakFilter filter = PeakFilter::kThreeTap;
  PeakChannel channel = PeakChannel::kBoth;
  PeakDirection direction = PeakDirection::kAuto;
  double tap_spacing = 0;      // Samples from an outer tap to the next; 0 is automatic.
  double inner_spacing = 0;    // From b to c of four taps; 0 is automatic.
  double balance = 0;          // The earlier outer tap weighs (1 + balance) / 2.
  double coring = -1;          // In 8-bit codes. Below 0 is automatic.
  double halo_limit = -1;      // Overshoot, as a share of the step. Likewise.
  double burst_reference = 1;  // Of the standard's burst.
};

// Where the taps lie, in samples either side of the output.
struct TapPlaces {
  double inner = 0;  // 0 for three taps.
  double outer = 1;

  // The user's spacings where given, and these otherwise.
  static TapPlaces choose(const PeakParams& params, double spacing, double inner_spacing);
};

// The horizontal taps, with no gain yet. Those between samples are interpolated.
PeakKernel make_circuit(const TapPlaces& places, double balance);

// Three taps whose spacing may glide from frame to frame: a blend of the nearest whole spacings.
TapPairs gliding_taps(double spacing, double balance);

// Runs a kernel over one plane.
class PlanePeaker {
 public:
  void run(const PeakKernel& kernel, const Picture& in, const Picture& out, int plane,
           bool interlaced, const Workers& workers);

 private:
  PerSlot<PlaneBuffer<uint16_t>> scratch_;
};

}  // namespace scanline
