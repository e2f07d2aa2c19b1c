// Undoes a measured loss in luma, with a gated model.
#pragma once

#include "common/engines/gated/row_cache.h"
#include "common/restore/peaking/edge_profile.h"

namespace scanline::peaking {

// The models' sources. common/training/detail/unblur.py has the same list.
enum Source {
  kOwn,
  kTwice,
  kHeld,        // Peaking along the line, held to the range of the five nearest samples there.
  kBlurAcross,  // The loss, as constants.
  kHalo,
  kBlurDown,
  kSources,
};

// One field or progressive frame.
struct UnblurJob {
  Plane<uint8_t> in;  // As bytes.
  Plane<uint8_t> out;
  int width;
  int depth;
  Loss loss;
  double strength = 1;
  bool fast = false;  // The small model.
  uint64_t pass = 0;  // A next_serial().
};

struct UnblurScratch {
  uint64_t pass = 0;
  GatedScratch gated;
  PlaneBuffer<int16_t> levels;
  RowCache<> rows;
};

// `begin` is a multiple of kSignedBandRows.
void unblur_rows(const UnblurJob& job, int begin, int end, UnblurScratch& scratch);

// For training: a row of one of the models' sources.
const int16_t* source_row(const UnblurJob& job, int source, int y, UnblurScratch& scratch);

}  // namespace scanline::peaking
