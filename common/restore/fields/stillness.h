#pragma once

#include <array>
#include <cstdint>

#include "common/restore/fields/field_window.h"

namespace scanline {

// The rows round a missing line, from the five fields in order of time. The odd fields have the
// line itself; the others have the lines above and below it.
template <class T>
struct RowsAround {
  const T* previous;
  const T* next;
  std::array<const T*, 3> above;
  std::array<const T*, 3> below;

  static RowsAround of(const FieldWindow& fields, int plane, int y) {
    const auto row = [&](int offset, int down) { return fields.row<T>(offset, plane, y + down); };
    return {row(-1, 0),
            row(1, 0),
            {row(-2, -1), row(0, -1), row(2, -1)},
            {row(-2, 1), row(0, 1), row(2, 1)}};
  }
};

// A sample's change is the most by which any of those round it differs from its like two fields
// away.

// Where the change is within `tolerance`, nothing has moved: there `out` takes the next field's
// sample. Elsewhere it stays.
void keep_still_samples(uint8_t* out, const RowsAround<uint8_t>& rows, int width, int tolerance);
void keep_still_samples(uint16_t* out, const RowsAround<uint16_t>& rows, int width, int tolerance);

// Holds `out` to within the change of `estimate`.
void limit_to_change(uint8_t* out, const uint8_t* estimate, const RowsAround<uint8_t>& rows,
                     int width);
void limit_to_change(uint16_t* out, const uint16_t* estimate, const RowsAround<uint16_t>& rows,
                     int width);

}  // namespace scanline
