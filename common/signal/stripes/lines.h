#pragma once

#include "common/engines/taps/signal.h"

namespace scanline {

// The rows of a striped signal that make one run of the pattern: a field's, or the frame's.
struct StripeLines {
  const Picture& signal;
  int first_row;
  int pitch;

  int row(int line) const { return first_row + line * pitch; }
  // The first line at or below a row.
  int line_from(int y) const { return divide_up(y - first_row, pitch); }
  int count() const { return line_from(signal.format.height); }
  void load(float* out, int line) const { load_signal_row(out, signal, row(line)); }
};

}  // namespace scanline
