#pragma once

#include <array>
#include <cstdint>

namespace scanline {

// The rows round a missing line, from the five fields in order of time. The odd fields have the
// line itself; the others have the lines above and below it.
template <class T>
struct RowsAround {
  const T* previous;
  const T* next;
  std::array<const T*, 3> above;
  std::array<const T*, 3> below;
};

// Where no sample differs by more than `tolerance` from its like two fields away, nothing has
// moved: there `out` takes the next field's sample. Elsewhere it stays.
void keep_still_samples(uint8_t* out, const RowsAround<uint8_t>& rows, int width, int tolerance);
void keep_still_samples(uint16_t* out, const RowsAround<uint16_t>& rows, int width, int tolerance);

}  // namespace scanline
