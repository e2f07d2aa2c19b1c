// What the neighbouring fields say about a field's missing lines, once motion is followed.
//
// A neighbour's nearest real line falls d frame lines from a missing line, with |d| <= 1. Its
// residual is that line less a first estimate of the picture at the same place. The estimate is
// exact on the field's own lines, so its error there is about w = cos(90° d) times the error on the
// missing line, which is what the model is after.
#pragma once

#include "common/engines/gated/band.h"
#include "common/motion/flow/flow.h"
#include "common/motion/flow/residual.h"
#include "common/restore/fields/field_store.h"

namespace scanline {

class MotionSources {
 public:
  // Source 4 * kind + neighbour, with the neighbours in order of time; then the last four.
  enum Kind {
    kResidual,
    kWeighted,  // Times w.
    kSloped,    // Times w d.
    kWeight,    // 16 w.
    kMismatch,  // The root of the flow's error.
    kKinds
  };
  static constexpr int kEstimate = 4 * kKinds;
  static constexpr int kOwnField = kEstimate + 1;  // The line above the missing one.
  static constexpr int kPrevious = kOwnField + 1;  // These two with no motion followed.
  static constexpr int kNext = kPrevious + 1;
  static constexpr int kCount = kNext + 1;

  // The few rows of the moved sources that one thread is working on.
  class Moved {
   public:
    void start(int width);  // Before each band that does not follow the last.

   private:
    friend MotionSources;
    static constexpr int kBlockRows = kGatedRows / kFlowRows;

    std::array<int, kBlockRows> held_{};  // Which row of blocks each place has.
    PlaneBuffer<int16_t> rows_;           // kGatedRows for each source.
    std::vector<ResidualBlock> blocks_;
  };

  // `estimate` is a whole picture for the centre field. All the planes of its moving_format()
  // follow the motion of the first.
  void prepare(const FieldWindow& fields, const Picture& estimate, const Workers& workers);

  // To the fields before and after.
  const Flow& flow() const { return near_; }

  // Signed samples (gated/band.h) at missing line `r`.
  const int16_t* row(int plane, int source, int r, Moved& moved) const;

 private:
  void load_estimate(const FieldWindow& fields, const Picture& estimate, const Workers& workers);
  void move_blocks(int plane, int neighbour, int block_row, Moved& moved) const;

  PictureFormat format_;
  FieldStore store_;
  FieldStore::Window fields_{};
  std::array<PaddedImage, 3> estimates_;  // Row 2 r + 1 is missing line r.
  Flow near_;
  Flow far_;
};

}  // namespace scanline
