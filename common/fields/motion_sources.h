// What the neighbouring fields say about a field's missing lines, once motion is followed.
//
// A neighbour's nearest real line falls d frame lines from a missing line, with |d| <= 1. Its
// innovation is that line less a first estimate of the picture at the same place. The estimate is
// exact on the field's own lines, so its error there is about w = cos(90° d) times the error on the
// missing line, which is what the model is after.
#pragma once

#include "common/fields/field_window.h"
#include "common/flow/flow.h"

namespace scanline {

class MotionSources {
 public:
  // Source 4 * kind + neighbour, with the neighbours in order of time; then the last four.
  enum Kind {
    kInnovation,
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

  // `estimate` is a whole picture for the centre field.
  void prepare(const FieldWindow& fields, int plane, const Picture& estimate,
               const Workers& workers);

  int width() const { return estimate_.width(); }
  int rows() const { return fields_[2].height(); }
  // In 8-bit codes, at missing line `r`. `spare` has room for width().
  const float* row(int source, int r, float* spare) const;

 private:
  void load(const FieldWindow& fields, int plane, const Picture& estimate, const Workers& workers);
  void warp_blocks(int neighbour, int block_row);

  std::array<PaddedImage, 5> fields_;  // Rows as FieldWindow::row_near_missing counts them.
  PaddedImage estimate_;               // Row 2 r + 1 is missing line r.
  std::array<Pyramid, 5> pyramids_;
  std::array<Flow, 4> flows_;
  std::array<PlaneBuffer<float>, 4> innovations_;
  // A row for each row of blocks: what multiplies the innovation or stands for itself, by source.
  std::array<PlaneBuffer<float>, kEstimate> factors_;
};

}  // namespace scanline
