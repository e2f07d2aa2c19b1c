// Receivers for the systems that no comb suits. They work along the lines of one field.
#pragma once

#include <array>
#include <memory>

#include "common/composite/format.h"

namespace scanline {

// One field's rows, from `first_row` up to `end_row`, are to become Y, U and V at the raster's full
// width, in fractions of black to white.
struct LineField {
  Plane<const uint16_t> signal;
  Plane<const uint16_t> colour;  // The same as `signal` unless the colour is separate.
  int first_row;
  int end_row;
  // Y comes holding the whole signal, and readable kLineMargin past each end.
  std::array<Plane<float>, 3> yuv;
};
inline constexpr int kLineMargin = 32;

class LineReceiver {
 public:
  virtual ~LineReceiver() = default;
  // Returns false, having changed nothing, for a field without colour.
  virtual bool receive(const LineField& field) = 0;
};

std::unique_ptr<LineReceiver> make_secam_receiver(const CompositeFormat& format);
// For PAL and NTSC with a subcarrier of any frequency.
std::unique_ptr<LineReceiver> make_off_grid_receiver(const CompositeFormat& format);

}  // namespace scanline
