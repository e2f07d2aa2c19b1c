// Where a band's rows and cells lie in the scratch memory. Shared by the kernels of every target.
#pragma once

#include "common/gated/gated_filter.h"

namespace scanline {

inline constexpr int kMostGatedSources = 24;
inline constexpr int kMostGatedUnits = 128;  // In a layer, in or out.
inline constexpr int kGateBatch = 32;        // Cells that go through the gate together.

// The kernel reads through one list of row pointers, with a run of it for each source. The copies
// that they point to are reused as soon as a row is done with, so they stay in the cache.
struct GatedLayout {
  struct Source {
    int above = 0;  // The rows that are read, from the output's: `above` to `below`.
    int below = -1;
    int first_line = 0;  // In the list.
    int first_copy = 0;
    int copies = 0;
  };

  // Also fills scratch.places, with four for each feature and then each tap.
  GatedLayout(const GatedModel& model, int width, int rows, GatedScratch& scratch);

  std::array<Source, kMostGatedSources> sources;
  int source_count = 0;
  int cells;       // In a row.
  int cell_pitch;  // Whole batches, and a cache line more for the neighbours at each end.
  int pitch;       // Of the copies, each of which starts a cache line into its space.
  int halo;        // Rows either side of the band whose features are needed.
  int lines = 0;
  int copies = 0;
};

}  // namespace scanline
