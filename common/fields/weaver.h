// Makes the picture of one field's instant: woven if it is film, and otherwise deinterlaced.
#pragma once

#include "common/fields/deinterlacer.h"
#include "common/fields/film.h"

namespace scanline {

class Weaver {
 public:
  void process(const FieldWindow& fields, const DeinterlaceParams& params, const Picture& out,
               const Workers& workers);

 private:
  FilmDetector film_;
  Deinterlacer deinterlacer_;
};

}  // namespace scanline
