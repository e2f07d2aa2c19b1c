// The shape and the colour of the pictures that will be stored, and what is assumed or lost by it.
#pragma once

#include "pipelines/scanline/output/profile.h"
#include "pipelines/scanline/study.h"

namespace scanline::command {

struct ResultShape {
  // Throws UsageError or DataError if the target cannot hold the pictures.
  ResultShape(const Study& study, const Target& target);

  Shape made;  // By the chain.
  Shape stored;
  bool converts_primaries = false;
  std::vector<std::string> assumed;
};

// Names what the target cannot keep of the pictures, and of what the file knew.
void name_losses(const Study& study, const Target& target, const Shape& stored);

}  // namespace scanline::command
