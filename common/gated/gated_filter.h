// Runs a gated model (model.h) over bands of rows.
#pragma once

#include <cstdint>
#include <type_traits>

#include "common/base/function_ref.h"
#include "common/gated/model.h"
#include "common/picture/plane.h"

namespace scanline {

// A band of output rows, with the callbacks that reach the caller's pictures. 8-bit samples are
// worked on as 16-bit integers, and the others as floats.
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
};

// One thread's working memory. It grows to fit, and is then reused.
struct GatedScratch {
  AlignedVector<int16_t> words;
  AlignedVector<float> floats;
  AlignedVector<float> cells;
  std::vector<int32_t> offsets;
};

void run_gated(const GatedModel& model, const GatedBand<uint8_t>& band, GatedScratch& scratch);
void run_gated(const GatedModel& model, const GatedBand<uint16_t>& band, GatedScratch& scratch);
void run_gated(const GatedModel& model, const GatedBand<float>& band, GatedScratch& scratch);

}  // namespace scanline
