// Optical flow on a grid of blocks, from coarse to fine.
#pragma once

#include <array>
#include <vector>

#include "common/base/workers.h"
#include "common/flow/patch_match.h"

namespace scanline {

inline constexpr int kFlowColumns = 8;  // The size of a block. Its patch is twice that, round it.
inline constexpr int kFlowRows = 4;

// An image smoothed, and then halved again and again.
class Pyramid {
 public:
  static constexpr int kMostLevels = 6;

  void build(const PaddedImage& image);
  int levels() const { return levels_; }
  const PaddedImage& level(int index) const { return images_[index]; }

 private:
  std::array<PaddedImage, kMostLevels> images_;
  std::vector<float> row_;
  int levels_ = 0;
};

class Flow {
 public:
  // `rest` is how far down `to` a still picture appears, as between fields of unlike parity.
  void search(const Pyramid& from, const Pyramid& to, float rest, const Workers& workers);

  // For a field twice as far away as the one that `halfway` was searched for, with no rest.
  void extend(const Flow& halfway, const Pyramid& from, const Pyramid& to, const Workers& workers);

  // Where the block lies in `to`, from its own place. Blocks outside take the nearest.
  const Motion& at(int column, int row) const { return grid_.at(column, row); }

 private:
  struct Grid {
    int columns = 0;
    int rows = 0;
    std::vector<Motion> blocks;

    const Motion& at(int column, int row) const {
      return blocks[std::clamp(row, 0, rows - 1) * columns + std::clamp(column, 0, columns - 1)];
    }
  };
  class Guesses;

  template <class Guess>
  void match_level(const PaddedImage& from, const PaddedImage& to, int steps,
                   const Workers& workers, const Guess& guess);

  Grid grid_;
  Grid coarser_;
  float rest_ = 0;
};

}  // namespace scanline
