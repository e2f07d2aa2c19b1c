// The separator's trained models. docs/training.md says how their tables in models/ are made.
#pragma once

#include "common/engines/gated/band.h"

namespace scanline {

// The first three find the modulated colour in one, three or five fields. The last filters U or V.
enum class CombModel { k2d, kPast, k3d, kChroma };

void run_comb_model(bool pal, CombModel model, const SignedBand& band, GatedScratch& scratch);

}  // namespace scanline
