// The last child of autorestore. It holds back as many frames as the others have stopped holding,
// so that the bin's delay is always the same.
#pragma once

#include "gst/shared/handles.h"

namespace scanline::chain {

// Its property `frames` says how many.
GstElement* make_delay();

}  // namespace scanline::chain
