// The figures from which the level and the shape of a plane's noise are judged.
//
// Blocks along a few strips are split into Haar bands three ways: as they are, less the nearest
// neighbour, and less a farther one. Texture that moves with the picture is absent from the last
// two, and the far one shows noise that adjacent frames share, as they do after deinterlacing.
#pragma once

#include <array>
#include <vector>

#include "common/restore/cleaning/alignment.h"

namespace scanline::cleaning {

struct NoiseSurvey {
  static constexpr int kSignals = 3;
  static constexpr int kBands = 6;
  // For each signal: each band in the quiet blocks, then all bands in the quiet, the middling and
  // the busy ones. Each is log2 of an amplitude in 8-bit codes.
  static constexpr int kLevelsEach = kBands + 3;
  static constexpr int kLevels = kSignals * kLevelsEach;
  // How blocky it is, the share of it that can have noise, the neighbours that it has (any, far
  // ones, how many), and whether it is colour.
  static constexpr int kTraits = 6;

  // For a plane that has lost neighbours since it was surveyed.
  void count_neighbours(const WindowPlane& plane);

  std::array<float, kLevels> levels;
  std::array<float, kTraits> traits;
};

class NoiseSurveyor {
 public:
  NoiseSurvey survey(const WindowPlane& plane, PerSlot<Aligner>& aligners, const Workers& workers);

 private:
  struct Spectrum {
    std::array<float, NoiseSurvey::kBands> bands;  // Mean squares. White noise is equal in all.
    float total;
  };
  struct Block {
    std::array<Spectrum, NoiseSurvey::kSignals> signals;
    std::array<int, 8> steps;  // Between columns, by their place in an 8-sample grid.
    bool telling;
  };

  static Spectrum spectrum_of(const int16_t* a, const int16_t* b, std::ptrdiff_t stride);
  static Block examine(const WindowPlane& plane, const Aligner& aligner, int x, int y);
  void summarise(int signal, float* levels);

  std::vector<Block> blocks_;
  std::vector<uint64_t> ranks_;
};

}  // namespace scanline::cleaning
