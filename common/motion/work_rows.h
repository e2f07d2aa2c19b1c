// The row kernels that fill a WorkPlane. They are exact in integers.
#pragma once

#include "common/motion/work_plane.h"

namespace scanline::motion {

inline constexpr int kWorkDepth = 13;
static_assert(kWhite == (1 << kWorkDepth) - 1);

// A row of a picture, with samples of one byte or, above 8 bits, two.
struct RowFormat {
  int width;
  int depth;
};

void read_row(const void* in, RowFormat format, int16_t* out);

// (1, 2, 1) / 4 down and then across, each rounded. Uses one sample beyond the row all round.
void smooth_row(const int16_t* in, std::ptrdiff_t stride, int16_t* out, int width);

}  // namespace scanline::motion
