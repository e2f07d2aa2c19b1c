// Which instructions the Highway kernels use.
#pragma once

#include <string>

namespace scanline {

// Holds the kernels to what SCANLINE_CPU names, if it is set: avx512, avx2, sse4 or scalar. Call it
// before any of them runs. Returns the name of the target that they will use, which is never more
// than the processor has. Throws DataError on any other value.
std::string choose_cpu();

}  // namespace scanline
