// The noise reducer: follows the motion, measures the noise, merges the neighbouring frames, and
// filters what is left. The output depends on the window alone, and on no earlier call.
#pragma once

#include "common/motion/reference_cache.h"
#include "common/restore/cleaning/finish.h"

namespace scanline {

struct CleanParams {
  // Up to 1, the share of the change that is made. Above it, scales the noise that is assumed.
  double strength = 1;
  double chroma_strength = 1;  // Multiplies that, for colour.
  double noise = 0;            // In 8-bit codes, for every plane; 0 measures it.
};

// Standard deviations in 8-bit codes, before any strength. 0 for planes that were left alone.
struct NoiseReading {
  double luma = 0;  // Or the mean of R, G and B.
  double chroma = 0;
};

class Cleaner {
 public:
  // Consecutive frames of one format around the one to clean. Those missing at the ends are null.
  using Frames = std::array<const Frame*, 2 * cleaning::kMaxRadius + 1>;

  // Each field of an interlaced frame is cleaned with the same rows of the other frames.
  // `guesses` are for whole frames.
  NoiseReading process(const Frames& frames, const CleanParams& params, const Picture& out,
                       const Workers& workers, const motion::StepGuesses& guesses = {});

 private:
  struct Request {
    double noise;  // 0 measures it.
    double strength;
    double expected = 0;  // The noise that another plane leads one to expect, or 0.
    bool luma_clean = false;
  };
  // Returns the plane's noise.
  double clean_plane(cleaning::WindowPlane plane, Plane<uint8_t> in, Plane<uint8_t> out, int depth,
                     const Request& request, const Workers& workers);

  motion::ReferenceCache<cleaning::MeasuredPicture> pictures_;
  motion::Tracker tracker_;
  PerSlot<cleaning::Aligner> aligners_;
  cleaning::NoiseSurveyor surveyor_;
  cleaning::Merger merger_;
  cleaning::Finisher finisher_;
};

}  // namespace scanline
