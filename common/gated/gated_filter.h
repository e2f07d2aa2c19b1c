// Runs a gated model (model.h) over bands of rows.
#pragma once

#include <cstdint>
#include <type_traits>

#include "common/base/function_ref.h"
#include "common/gated/model.h"
#include "common/picture/plane.h"

namespace scanline {

inline constexpr int kGatedReach = 16;   // Past the ends of a row, the samples that can count.
inline constexpr int kGatedSlack = 144;  // And those that may be read.

// A band of output rows, with the callbacks that reach the caller's pictures. 8-bit samples are
// worked on as integers, and the others as floats.
template <class T>
struct GatedBand {
  int width;
  int begin;  // A multiple of the model's cell_rows.
  int end;
  float code;    // The size of one 8-bit code, in samples.
  int max_code;  // Integer output is held to 0..max_code.
  // (source, row) to `width` samples, which need last only until the next call. Rows a little
  // outside the picture are asked for, and are the caller's to clamp.
  FunctionRef<const T*(int, int)> source;
  FunctionRef<T*(int)> output;
  // Float rows are read where they lie if they last for the whole band, have kGatedSlack samples
  // of margin, and repeat their end samples through kGatedReach of those.
  bool in_place = false;
};

// One thread's working memory. It grows to fit, and is then reused.
struct GatedScratch {
  struct Place {
    int line;
    int column;
  };
  AlignedVector<uint8_t> bytes;
  AlignedVector<float> floats;
  AlignedVector<float> cells;
  std::vector<const void*> lines;
  std::vector<Place> places;
};

void run_gated(const GatedModel& model, const GatedBand<uint8_t>& band, GatedScratch& scratch);
void run_gated(const GatedModel& model, const GatedBand<uint16_t>& band, GatedScratch& scratch);
void run_gated(const GatedModel& model, const GatedBand<float>& band, GatedScratch& scratch);

}  // namespace scanline
