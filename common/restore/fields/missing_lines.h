// Makes the whole picture at a field's instant through gated taps, with no motion search.
#pragma once

#include "common/engines/gated/band.h"
#include "common/restore/fields/field_window.h"

namespace scanline {

struct MissingLinesScratch {
  GatedScratch gated;
  AlignedVector<uint8_t> rows;
};

// Writes frame rows `begin` to `end` of one plane of `out`: the field's own lines as they are, and
// the missing ones from five fields. `begin` is a multiple of 2 kCellRows. A learnt gate is only
// nearly right on a still picture, so a sample round which nothing changed (stillness.h) is the
// next field's. `quick` takes one small model for every plane.
void make_missing_lines(const FieldWindow& fields, const Picture& out, int plane, int begin,
                        int end, MissingLinesScratch& scratch, bool quick = false);

}  // namespace scanline
