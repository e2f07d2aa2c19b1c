// The trained models. docs/training.md says how their tables in models/ are made.
#pragma once

#include "common/gated/model.h"

namespace scanline::models {

// Sources: common/fields/deinterlacer.cpp and motion_sources.h.
extern const GatedModel kDeinterlaceLuma, kDeinterlaceChroma, kDeinterlaceMotion;

// Sources: common/comb/separator.cpp.
extern const GatedModel kNtscLuma2D, kNtscLumaPast, kNtscLuma3D, kNtscChroma;
extern const GatedModel kPalLuma2D, kPalLumaPast, kPalLuma3D, kPalChroma;

}  // namespace scanline::models
