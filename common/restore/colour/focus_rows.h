// Moves colour back, and gives it luma's edges: the mixed highs of the dot-sequential patent, made
// local. With Y the luma at colour's pitch and B the smear,
//
//   a = sum(grad C . grad BY) / sum(|grad BY|^2 + floor)     over a window
//   C + a (Y - BY)
//
// is the colour that an edge had before it was smeared. A gated model mixes that, for two windows
// and several bands, with plain sharpening. Every term is zero where the colour is flat.
#pragma once

#include "common/engines/gated/row_cache.h"
#include "common/picture/picture.h"
#include "common/restore/colour/kernels.h"

namespace scanline::colour {

// The model's sources. common/training/detail/colour.py has the same list.
enum Source {
  kOwn,  // The colour, moved back.
  kTwice,
  kSharpened,  // C - BC, along the line
  kNearHighs,  // a (Y - BY), with the small window's a
  kFarHighs,   // and with the large one's.
  kNearMids,   // a (BY - BBY), along the line
  kFarMids,
  kNearDown,  // a times the part of Y - BY that the smear down the picture took
  kFarDown,
  kMisfit,  // grad C - a grad BY, across and down
  kColourSources,
  kHighs = kColourSources,  // Y - BY
  kSmearAcross,             // Constants.
  kSmearDown,
  kSources,
};

// One field or progressive frame, and what to undo in it.
struct FocusJob {
  PictureFormat format;
  std::array<Plane<uint8_t>, 3> in;   // As bytes.
  std::array<Plane<uint8_t>, 2> out;  // Cb and Cr.
  Kernels kernels;
  double strength = 1;  // With 0, colour is only moved.
  uint64_t pass = 0;    // A next_serial().
};

struct FocusScratch {
  static constexpr int kRows = 48;  // A band, and all that it reaches.

  uint64_t pass = 0;
  std::array<GatedScratch, 2> gated;
  PlaneBuffer<int16_t> lines;
  PlaneBuffer<float> sums;
  RowCache<int16_t, kRows> read;
  RowCache<int16_t, kRows> moved;
  RowCache<int16_t, kRows> bands;
  RowCache<float, kGatedRows> products;
  RowCache<int16_t, kRows> terms;
};

// Writes rows of both planes of colour. `begin` is a multiple of kSignedBandRows.
void focus_rows(const FocusJob& job, int begin, int end, FocusScratch& scratch);

// For training: a row of one of the model's sources, for plane 0 or 1 of colour.
const int16_t* source_row(const FocusJob& job, int plane, int source, int y, FocusScratch& scratch);

}  // namespace scanline::colour
