// The deinterlacer's trained models. docs/training.md says how their tables in models/ are made.
#pragma once

#include "common/gated/model.h"

namespace scanline::models {

// Sources: deinterlacer.cpp and motion_sources.h.
extern const GatedModel kDeinterlaceLuma, kDeinterlaceChroma, kDeinterlaceMotion;

}  // namespace scanline::models
