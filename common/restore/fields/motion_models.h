#pragma once

#include "common/engines/gated/band.h"

namespace scanline {

// From MotionSources to the correction that the estimate needs.
void run_motion_model(bool chroma, const SignedBand& band, GatedScratch& scratch);

}  // namespace scanline
