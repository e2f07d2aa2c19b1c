// The spatial filter that follows the merge. For each cell, a gate mixes a bank of filters. Every
// tap is a symmetric pair less twice the centre, so flat areas and ramps keep their level.
#pragma once

#include "common/cleaning/merge.h"

namespace scanline::cleaning {

class Finisher {
 public:
  // Calls done(begin, end) as each band of finished() is made.
  void finish(const Alignment& aligned, const Merger& merger, const Tuning& tuning,
              const Workers& workers, FunctionRef<void(int, int)> done);
  const WorkPlane& finished() const { return finished_; }

 private:
  using Sources = std::array<const WorkPlane*, 3>;
  void finish_tile(const Sources& sources, const Merger& merger, const Tuning& tuning, int x,
                   int y);

  WorkPlane smooth_;
  WorkPlane finished_;
  std::array<Comparison, Model::kFinishComparisons> comparisons_;
};

}  // namespace scanline::cleaning
