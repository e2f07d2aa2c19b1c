// Finds where the recording begins and ends, on a tape that is blank at either end.
#pragma once

#include "pipelines/scanline/input/source.h"

namespace scanline::command {

// The part of `range` that is left. The source tells `silent` what it meets, and `notices` has the
// progress. Throws DataError if all of it is blank.
Range recorded_part(Source& source, Range range, Notices& silent, Notices& notices);

}  // namespace scanline::command
