// The spatial filter that follows the merge. For each cell, a gate mixes a bank of filters. Every
// tap is a symmetric pair less twice the centre, so flat areas and ramps keep their level.
#pragma once

#include "common/restore/cleaning/merge.h"

namespace scanline::cleaning {

class Finisher {
 public:
  // Calls done(y, row) with each row of the result, from any thread.
  void finish(const WorkPlane& original, const Merger& merger, const Tuning& tuning,
              const Workers& workers, FunctionRef<void(int, const int16_t*)> done);

 private:
  using Sources = std::array<const WorkPlane*, 3>;
  void finish_tile(const Sources& sources, const Merger& merger, const Tuning& tuning, int x, int y,
                   int16_t* out);

  WorkPlane smooth_;
  PerSlot<WorkPlane> bands_;
  std::array<Comparison, Model::kFinishComparisons> comparisons_;
};

}  // namespace scanline::cleaning
