// Where a band's rows and cells lie in the scratch memory. Shared by the kernels of every target.
#pragma once

#include "common/gated/gated_filter.h"

namespace scanline {

inline constexpr int kMostGatedSources = 24;
inline constexpr int kMostGatedUnits = 128;  // In a layer, in or out.
inline constexpr int kGatedMargin = 32;      // Samples either side of a staged row.
inline constexpr int kGateBatch = 32;        // Cells that go through the gate together.

struct GatedLayout {
  struct Source {
    int above = 0;  // The rows that are read, from the output's: `above` to `below`.
    int below = -1;
    int start = 0;  // Where the band's first staged row begins.
  };

  // Also fills scratch.offsets, with four for each feature and then each tap.
  GatedLayout(const GatedModel& model, int width, int rows, GatedScratch& scratch);

  std::array<Source, kMostGatedSources> sources;
  int source_count = 0;
  int cells;       // In a row.
  int cell_pitch;  // Whole batches, and a cache line more for the neighbours at each end.
  int pitch;       // Of staged rows.
  int halo;        // Rows either side of the band whose features are needed.
  int samples;     // In all the staged rows.
};

}  // namespace scanline
