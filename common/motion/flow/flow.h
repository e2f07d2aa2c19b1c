// Optical flow on a grid of blocks, from coarse to fine. It is found towards two images at once,
// which share the work on each patch.
#pragma once

#include <array>
#include <vector>

#include "common/base/workers.h"
#include "common/motion/flow/patch_match.h"
#include "common/motion/flow/pyramid.h"
#include "common/motion/motion_field.h"

namespace scanline {

inline constexpr int kFlowColumns = 16;  // The size of a block. Its patch is centred on it.
inline constexpr int kFlowRows = 4;

class Flow {
 public:
  using Targets = std::array<const Pyramid*, 2>;
  using Motions = std::array<Motion, 2>;

  // `rest` is how far down the targets a still picture appears, as between fields of unlike parity.
  void search(const Pyramid& from, const Targets& to, int rest, const Workers& workers);

  // For fields twice as far away as those that `halfway` was searched for, with no rest. `sides`
  // says which of its targets lies on the way to each. Only the first levels are used.
  void extend(const Flow& halfway, std::array<int, 2> sides, const Pyramid& from, const Targets& to,
              const Workers& workers);

  // Where each block lies in each target, from its own place. Blocks outside take the nearest.
  struct Row {
    const Motions* blocks;
    int last;

    const Motions& operator[](int column) const { return blocks[std::clamp(column, 0, last)]; }
  };
  Row row(int index) const { return grid_.row(index); }
  int rest() const { return rest_; }

  // The flow between fields as the motion between whole pictures, which `vectors` must cover.
  void to_frame_motion(int target, motion::MotionField& vectors) const;

 private:
  struct Grid {
    int columns = 0;
    int rows = 0;
    std::vector<Motions> blocks;

    Row row(int index) const {
      return {&blocks[std::clamp(index, 0, rows - 1) * columns], columns - 1};
    }
  };

  template <class Guesser>
  void match_level(const Pyramid& from, const Targets& to, int level, int steps,
                   const Workers& workers, const Guesser& guesser);

  Grid grid_;
  Grid coarser_;
  int rest_ = 0;
};

}  // namespace scanline
