// The separator's trained models. docs/training.md says how their tables in models/ are made.
#pragma once

#include "common/gated/model.h"

namespace scanline::models {

// Sources: separator.cpp.
extern const GatedModel kNtscLuma2D, kNtscLumaPast, kNtscLuma3D, kNtscChroma;
extern const GatedModel kPalLuma2D, kPalLumaPast, kPalLuma3D, kPalChroma;

}  // namespace scanline::models
