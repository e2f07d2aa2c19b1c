// Text that scrolls sideways by whole samples, over a picture that is otherwise quiet. Its missing
// lines are in the fields on either side, a few samples along, where no short filter reaches.
#pragma once

#include "common/restore/fields/field_window.h"

namespace scanline {

// Mends the missing lines of `out`, wherever five fields agree along the scroll.
void follow_tickers(const FieldWindow& fields, const Picture& out);

}  // namespace scanline
