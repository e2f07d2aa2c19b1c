#include "common/gated/layout.h"

namespace scanline {

GatedLayout::GatedLayout(const GatedModel& model, int width, int rows, GatedScratch& scratch)
    : cells(divide_up(width, model.cell_columns)),
      cell_pitch(round_up(cells, kGateBatch) + 16),
      // Not a power of two, so that rows do not fight for the same cache sets.
      pitch(round_up(cells, kGateBatch) * model.cell_columns + 3 * kCacheLine),
      halo(model.pooled > 0 ? model.cell_rows : 0) {
  const auto for_samples = [&](const auto& visit) {
    for (const auto terms : {model.features, model.taps}) {
      for (const GatedTerm& term : terms) {
        for (const GatedSample& sample : term.samples) {
          visit(&sample - term.samples.data() < term.plus + term.minus ? sample : term.samples[0]);
        }
      }
    }
  };
  for_samples([&](const GatedSample& sample) {
    Source& source = sources[sample.source];
    const bool first = source.below < source.above;
    source.above = first ? sample.row : std::min<int>(source.above, sample.row);
    source.below = first ? sample.row : std::max<int>(source.below, sample.row);
    source_count = std::max(source_count, sample.source + 1);
  });
  for (Source& source : std::span(sources).first(source_count)) {
    if (source.below < source.above) continue;
    source.first_line = lines;
    source.first_copy = copies;
    source.copies = halo + model.cell_rows + source.below - source.above;
    lines += round_up(rows, model.cell_rows) + 2 * halo + source.below - source.above;
    copies += source.copies;
  }
  scratch.places.clear();
  for_samples([&](const GatedSample& sample) {
    const Source& source = sources[sample.source];
    scratch.places.push_back({source.first_line + halo + sample.row - source.above, sample.column});
  });
}

}  // namespace scanline
