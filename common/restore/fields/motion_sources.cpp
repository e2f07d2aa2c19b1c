#include "common/restore/fields/motion_sources.h"

#include <cmath>
#include <utility>

namespace scanline {
namespace {

constexpr std::array kTimes = {-2, -1, 1, 2};
constexpr int kBandRows = 32;
static_assert(kResidualLimit <= kSignedLimit && PaddedImage::kSlack >= kGatedSlack &&
              kFlowRows == kCellRows);

// cos(90° d) in 1/32768, to about 0.001, for d in 1/kMotionSteps.
constexpr int cosine(int d) {
  const int square = d * d << (15 - 2 * kMotionBits);
  return (32767 - std::min(square, 32767)) * (32768 - square * 9 / 40) >> 15;
}

}  // namespace

void MotionSources::load_estimate(const FieldWindow& fields, const Picture& estimate,
                                  const Workers& workers) {
  for (int p = 0; p < format_.planes; ++p)
    estimates_[p].resize(format_.plane_width(p), 2 * fields.missing_rows(p) + 1);
  for_plane_bands(format_, kBandRows, workers, [&](int p, int begin, int end, int /*slot*/) {
    PaddedImage& image = estimates_[p];
    const int last = format_.plane_height(p) - 1;
    for (int r = begin; r < (end > last ? image.height() : end); ++r)
      load_row(image, r, estimate, p, std::clamp(r - fields.parity(), 0, last));
  });
}

void MotionSources::prepare(const FieldWindow& fields, const Picture& estimate,
                            const Workers& workers) {
  format_ = moving_format(estimate.format);
  fields_ = store_.hold(fields, workers);
  const auto pyramid = [&](int offset) { return &fields_[offset + FieldWindow::kReach]->pyramid; };
  near_.search(*pyramid(0), {pyramid(-1), pyramid(1)}, -kMotionSteps / 2, workers);
  // An absent field is its mirror image, which lies beyond the neighbour on the other side.
  far_.extend(near_, {fields.has(-2) ? 0 : 1, fields.has(2) ? 1 : 0}, *pyramid(0),
              {pyramid(-2), pyramid(2)}, workers);
  load_estimate(fields, estimate, workers);
}

void MotionSources::Moved::start(int width) {
  held_.fill(-1);
  blocks_.resize(divide_up(width, kFlowColumns));
  rows_.resize(round_up(width, kFlowColumns), kEstimate * kGatedRows, kGatedSlack);
}

void MotionSources::move_blocks(int plane, int neighbour, int block_row, Moved& moved) const {
  const PaddedImage& field = fields_[kTimes[neighbour] + FieldWindow::kReach]->planes[plane];
  const int top = block_row * kFlowRows;
  const Plane<int16_t> rows = moved.rows_.view().from_row(top % kGatedRows);
  const auto first_row = [&](Kind kind) { return rows.row((4 * kind + neighbour) * kGatedRows); };
  int16_t* const weights = first_row(kWeight);
  int16_t* const mismatches = first_row(kMismatch);
  const int16_t* const estimate = estimates_[plane].row(2 * top - 1);
  const std::ptrdiff_t stride = field.stride();
  const PaddedImage::Patches patches = field.patches(kFlowColumns + kShiftTaps, kFlowRows);
  // A subsampled block takes the motion of the luma block at its middle.
  const int shift_x = format_.is_chroma(plane) ? format_.chroma_shift_x : 0;
  const int shift_y = format_.is_chroma(plane) ? format_.chroma_shift_y : 0;
  const Flow& flow = std::abs(kTimes[neighbour]) == 1 ? near_ : far_;
  const Flow::Row flows = flow.row((2 * block_row + 1) << shift_y >> 1);
  const int rest = flow.rest();
  const std::span blocks(moved.blocks_);
  for (int column = 0; column < std::ssize(blocks); ++column) {
    const Motion& luma = flows[(2 * column + 1) << shift_x >> 1][neighbour / 2];
    const Motion motion = {luma.x >> shift_x, ((luma.y - rest) >> shift_y) + rest, luma.error};
    const int left = column * kFlowColumns;
    // The missing line is half a field line below the line that the flow starts from.
    const int line = (motion.y >> kMotionBits) + 1;
    const int d = kMotionSteps - 2 * (motion.y & (kMotionSteps - 1));
    const int w = cosine(d);
    blocks[column] = {patches.at(left + (motion.x >> kMotionBits) - 2, top + line),
                      estimate + (d >> kMotionBits) * stride + left,
                      motion.x & (kMotionSteps - 1),
                      d & (kMotionSteps - 1),
                      {static_cast<int16_t>(w), static_cast<int16_t>(w * d >> kMotionBits)}};
    constexpr float kToMeanSquare =
        float{kSignedCode * kSignedCode} / (kPatchCode * kPatchCode * kPatchColumns * kPatchRows);
    const auto mismatch = static_cast<int16_t>(std::sqrt(motion.error * kToMeanSquare));
    std::fill_n(weights + left, kFlowColumns, w * 16 * kSignedCode >> 15);
    std::fill_n(mismatches + left, kFlowColumns, mismatch);
  }
  find_residuals(blocks, stride, {first_row(kResidual), first_row(kWeighted), first_row(kSloped)},
                 rows.stride);
  // Only these are read to either side.
  for (int r = 0; r < kFlowRows; ++r)
    extend_row(first_row(kWeighted) + r * rows.stride, rows.width, 1);
}

const int16_t* MotionSources::row(int plane, int source, int r, Moved& moved) const {
  const PaddedImage& estimate = estimates_[plane];
  const int rows = estimate.height() / 2;
  if (source == kOwnField) return estimate.row(2 * std::clamp(r, 0, rows));
  r = std::clamp(r, 0, rows - 1);
  if (source == kEstimate) return estimate.row(2 * r + 1);
  if (source >= kPrevious) return fields_[source == kPrevious ? 1 : 3]->planes[plane].row(r);
  const int block_row = r / kFlowRows;
  if (std::exchange(moved.held_[block_row % Moved::kBlockRows], block_row) != block_row) {
    for (int neighbour = 0; neighbour < 4; ++neighbour)
      move_blocks(plane, neighbour, block_row, moved);
  }
  // What is the same all over a block has only its first row.
  if (source / 4 >= kWeight) r = block_row * kFlowRows;
  return moved.rows_.row(source * kGatedRows + r % kGatedRows);
}

}  // namespace scanline
