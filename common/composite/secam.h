// SECAM's colour, after ITU-R BT.1700. Lines carry B - Y and R - Y in turn, each as the frequency
// of a carrier that rests, undeviated, on the back porch. Frequencies are in hertz.
#pragma once

#include <array>
#include <complex>
#include <vector>

#include "common/composite/format.h"

namespace scanline::secam {

// Indexes U and V as well as the lines that carry them.
enum Component : uint8_t { kBlue, kRed };

inline constexpr std::array<double, 2> kRest = {4250000, 4406250};
// For one unit of U = 0.492111 (B - Y) or V = 0.877283 (R - Y).
inline constexpr std::array<double, 2> kDeviation = {230e3 * 1.505 / 0.492111,
                                                     280e3 * -1.902 / 0.877283};
inline constexpr double kLowest = 3900000;  // The transmitter's limiter.
inline constexpr double kHighest = 4756250;

// Pre-emphasis is (1 + j f / f1) / (1 + j f / 3 f1).
inline constexpr double kEmphasisCorner = 85e3;
inline constexpr double kEmphasisRatio = 3;

// The bell is (1 + 16 j F) / (1 + 1.26 j F), with F = f / f0 - f0 / f.
inline constexpr double kBellCentre = 4286000;
inline constexpr double kBellSharpness = 16;
inline constexpr double kBellSkirts = 1.26;
inline constexpr double kCentreAmplitude = 0.115;  // Peak, as a fraction of blanking to white.
std::complex<double> bell(double frequency);

// The band round a quarter of the sample rate, 6 dB down `reach` to either side. Its odd taps are
// zero, so these are for filter_row() with a spacing of 2, which then reads kBandMargin each way.
inline constexpr int kBandMargin = 24;
std::vector<float> design_band(double reach, const CompositeFormat& format);
// The band that luma gives up: what is left of any carrier within the limits is under 1 %.
inline constexpr double kTrapReach = 1.15e6;

// Where the carrier has settled at rest, 7 to 10 µs after sync.
Extent porch(const CompositeFormat& format);

// What the porches of one field show.
struct Lines {
  std::vector<Component> components;  // For each row of the field.
  double offset = 0;     // Of both rest frequencies, as a VCR's converter may leave them.
  double amplitude = 0;  // Peak, in codes, as it would be at the centre of the bell.
};

class LineFinder {
 public:
  explicit LineFinder(const CompositeFormat& format);

  // False if the rest frequency does not alternate, as in PAL or a picture without colour.
  bool identify(Plane<const uint16_t> field, Lines& lines);

 private:
  // The porch is seen through two windows, and the phase gained between them is its frequency.
  static constexpr int kWindow = 32;
  static constexpr int kLag = 20;
  friend Extent porch(const CompositeFormat& format);

  struct Porch {
    double frequency = 0;
    double weaker = 0;  // The amplitudes in the two windows.
    double stronger = 0;
  };

  Porch measure(const uint16_t* row) const;
  void follow_evidence(std::vector<Component>& components);

  CompositeFormat format_;
  std::array<std::complex<float>, kWindow> taps_;
  std::vector<Porch> porches_;
  std::vector<double> values_;  // A number for each row.
  std::vector<std::array<bool, 2>> slipped_;
};

}  // namespace scanline::secam
