// Brings one plane of a picture's neighbours into line with it, and measures how well each fits.
#pragma once

#include "common/motion/tracker.h"
#include "common/motion/warp.h"
#include "common/restore/cleaning/comparison.h"

namespace scanline::cleaning {

using motion::kMaxNeighbours;
using motion::kMaxRadius;

// A frame or a field, and how far each of its planes is from itself smoothed.
struct MeasuredPicture {
  void read(const Picture& picture, motion::Rows rows, const Workers& workers,
            PerSlot<WorkPlane>& scratch);

  motion::Reference reference;
  std::array<Comparison, 3> details;
};

// One plane of the middle picture of a window, and the way to the same plane of each neighbour.
struct WindowPlane {
  WindowPlane(const MeasuredPicture& picture, std::span<const motion::Neighbour> neighbours,
              int plane, const PictureFormat& format);
  // Leaves out the neighbours that are more than so many pictures away.
  void keep_within(int radius);

  uint64_t serial;  // Differs from that of any other.
  const WorkPlane* centre;
  const WorkPlane* guide;
  const Comparison* detail;
  bool chroma;
  motion::Subsampling subsampling;
  size_t count = 0;
  std::array<motion::Warp, kMaxNeighbours> warps{};
  std::array<int, kMaxNeighbours> distances{};
};

// One thread's strips. Whole warped planes would not stay in the cache.
class Aligner {
 public:
  static constexpr int kKeptRows = kBand + kStrip;

  // For the strips from row `begin` to `end`. Those that the last calls made are not made again.
  void align(const WindowPlane& plane, int begin, int end);

  // Neighbour `k`, for a strip among the last kKeptRows. It has the stride of the centre.
  const int16_t* strip(size_t k, int top) const { return strips_.row(row_of(k, top)); }
  // With the centre.
  const Comparison& mismatch(size_t k) const { return mismatches_[k]; }

 private:
  static int row_of(size_t k, int top) { return static_cast<int>(k) * kKeptRows + top % kKeptRows; }

  WorkPlane strips_;
  std::array<Comparison, kMaxNeighbours> mismatches_;
  uint64_t serial_ = 0;
  int begin_ = 0;  // The rows that have been made, one after another.
  int end_ = 0;
};

}  // namespace scanline::cleaning
