// Each row of the table, from the file of its subject.
#pragma once

#include "gst/chain/stage.h"

namespace scanline::chain {

Stage repeats_stage();
Stage bob_stage();   // In repeats.cpp too.
Stage scan_stage();  // In fields.cpp.
Stage jitter_stage();
Stage edges_stage();
Stage crop_stage();       // As far as the fields allow,
Stage last_crop_stage();  // and the rest.
Stage dropouts_stage();   // In spots.cpp, as is
Stage dust_stage();       // this.
Stage fields_stage();
Stage flicker_stage();
Stage noise_stage();
Stage colour_stage();
Stage detail_stage();
Stage size_stage();

}  // namespace scanline::chain
