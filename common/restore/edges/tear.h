#pragma once

#include <cstdint>

namespace scanline {

// Whether a line is the one above it, thrown sideways as when a deck changes heads. A slanting
// pattern is not: it leans as much between the two lines above. All three are of one field.
bool is_torn(const uint8_t* line, const uint8_t* above, const uint8_t* higher, int width);

}  // namespace scanline
