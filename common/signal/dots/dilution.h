// The dot-sequential system of ES 195529: what transmitter and receiver must agree on.
#pragma once

#include <string>

#include "common/picture/matrix.h"

namespace scanline {

enum class DilutionScheme { kUniform, kCascade, kMatrix, kNone };
enum class Highs { kSum, kGreen, kNone };
enum class DotOutput { kSignal, kColour };

struct DotParams {
  DilutionScheme scheme = DilutionScheme::kUniform;
  double k = 1.0 / 3;  // kUniform: Xd = (X + k (R + G + B)) / (1 + 3 k).
  double k1 = 0.5;     // kCascade: Gd = G, Rd = k1 (R + G), Bd = k2 (B + R + G).
  double k2 = 1.0 / 3;
  std::string matrix;  // kMatrix: nine numbers, by rows, on (R, G, B).
  double rate = 2.8;   // Samples of each colour, in MHz.
  Highs highs = Highs::kSum;
  bool dot_interlace = true;
  DotOutput output = DotOutput::kSignal;

  bool operator==(const DotParams&) const = default;
};

// Both act on (R, G, B).
struct Dilution {
  explicit Dilution(const DotParams& params);  // Throws SettingError.

  Matrix3 dilute;
  Matrix3 intensify;
};

}  // namespace scanline
