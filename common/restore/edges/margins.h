// Blanks or cuts off the rim of a picture.
#pragma once

#include "common/picture/picture.h"

namespace scanline {

// In luma samples and rows of the frame.
struct Margins {
  int left = 0;
  int right = 0;
  int top = 0;
  int bottom = 0;

  bool empty() const { return *this == Margins{}; }
  bool operator==(const Margins&) const = default;
};

// Widened so that a crop keeps whole samples of colour and, if `interlaced`, the order of fields.
Margins croppable(Margins margins, const PictureFormat& format, bool interlaced);

// Copies the picture, with black in the margins. Colour that is partly inside them stays.
void mask_margins(const Picture& in, const Margins& margins, const Picture& out,
                  const Workers& workers);

// Copies what is inside croppable margins to a picture of that size.
void crop_margins(const Picture& in, const Margins& margins, const Picture& out,
                  const Workers& workers);

}  // namespace scanline
