#include "common/fields/motion_sources.h"

#include <cmath>
#include <utility>

namespace scanline {
namespace {

constexpr std::array kTimes = {-2, -1, 1, 2};
constexpr int kBandRows = 16;
constexpr int kImageBits = 14;
static_assert(1 << (kImageBits - 8) == kSignedCode && kInnovationLimit <= kSignedLimit &&
              PaddedImage::kSlack >= kGatedSlack && kFlowRows == kCellRows);

void load_samples(int16_t* __restrict out, const uint8_t* in, int width, int /*depth*/) {
  for (int x = 0; x < width; ++x) out[x] = static_cast<int16_t>(in[x] << (kImageBits - 8));
}

// Bits above the depth are dropped, since the sums that follow have no room for them.
void load_samples(int16_t* __restrict out, const uint16_t* in, int width, int depth) {
  const auto gain = static_cast<uint16_t>(1 << (16 - depth));
  for (int x = 0; x < width; ++x)
    out[x] = static_cast<int16_t>(static_cast<uint16_t>(in[x] * gain) >> (16 - kImageBits));
}

// cos(90° d) in 1/32768, to about 0.001, for d in 1/kMotionSteps.
constexpr int cosine(int d) {
  const int square = d * d << (15 - 2 * kMotionBits);
  return (32767 - std::min(square, 32767)) * (32768 - square * 9 / 40) >> 15;
}

}  // namespace

void MotionSources::load(const FieldWindow& fields, int plane, const Picture& estimate,
                         const Workers& workers) {
  const PictureFormat& format = estimate.format;
  const int width = format.plane_width(plane);
  const int missing = (format.plane_height(plane) + fields.parity()) / 2;
  for (PaddedImage& field : fields_) field.resize(width, missing);
  estimate_.resize(width, 2 * missing + 1);
  with_sample_type(format, [&]<class T>(T) {
    const auto fill = [&](PaddedImage& image, int r, const T* from) {
      load_samples(image.row(r), from, width, format.depth);
      image.pad(r);
    };
    workers.bands(missing, kBandRows, [&](int begin, int end, int /*slot*/) {
      for (int index = 0; index < std::ssize(fields_); ++index) {
        for (int r = begin; r < end; ++r)
          fill(fields_[index], r, fields.row_near_missing<T>(index - 2, plane, r));
      }
      for (int r = 2 * begin; r < (end == missing ? estimate_.height() : 2 * end); ++r)
        fill(estimate_, r, estimate.plane<const T>(plane).clamped_row(r - fields.parity()));
    });
  });
}

void MotionSources::prepare(const FieldWindow& fields, int plane, const Picture& estimate,
                            const Workers& workers) {
  load(fields, plane, estimate, workers);
  const bool chroma = estimate.format.is_chroma(plane);
  shift_x_ = chroma ? estimate.format.chroma_shift_x : 0;
  shift_y_ = chroma ? estimate.format.chroma_shift_y : 0;
  if (chroma) return;
  std::array<Pyramid::Order, 5> orders;
  for (int i = 0; i < std::ssize(orders); ++i)
    orders[i] = {&pyramids_[i], &fields_[i], std::abs(i - 2) < 2 ? Pyramid::kMostLevels : 1};
  Pyramid::build(orders, workers);
  near_.search(pyramids_[2], {&pyramids_[1], &pyramids_[3]}, -kMotionSteps / 2, workers);
  // An absent field is its mirror image, which lies beyond the neighbour on the other side.
  far_.extend(near_, {fields.has(-2) ? 0 : 1, fields.has(2) ? 1 : 0}, pyramids_[2],
              {&pyramids_[0], &pyramids_[4]}, workers);
}

// A subsampled block takes the motion of the luma block at its middle.
Motion MotionSources::motion_of(int neighbour, int column, int block_row) const {
  const Flow& flow = std::abs(kTimes[neighbour]) == 1 ? near_ : far_;
  const Motion& luma = flow.at((2 * column + 1) << shift_x_ >> 1,
                               (2 * block_row + 1) << shift_y_ >> 1)[neighbour / 2];
  return {luma.x >> shift_x_, ((luma.y - flow.rest()) >> shift_y_) + flow.rest(), luma.error};
}

void MotionSources::Moved::start(int width) {
  held_.fill(-1);
  blocks_.resize(divide_up(width, kFlowColumns));
  rows_.resize(round_up(width, kFlowColumns), kEstimate * kGatedRows, kGatedSlack);
}

void MotionSources::move_blocks(int neighbour, int block_row, Moved& moved) const {
  const PaddedImage& field = fields_[kTimes[neighbour] + 2];
  const int top = block_row * kFlowRows;
  const Plane<int16_t> rows = moved.rows_.view().from_row(top % kGatedRows);
  const auto first_row = [&](Kind kind) { return rows.row((4 * kind + neighbour) * kGatedRows); };
  for (int column = 0; column < std::ssize(moved.blocks_); ++column) {
    const Motion motion = motion_of(neighbour, column, block_row);
    const int left = column * kFlowColumns;
    // The missing line is half a field line below the line that the flow starts from.
    const int line = (motion.y >> kMotionBits) + 1;
    const int d = kMotionSteps - 2 * (motion.y & (kMotionSteps - 1));
    const int w = cosine(d);
    moved.blocks_[column] = {field.patch(left + (motion.x >> kMotionBits) - 2, top + line,
                                         kFlowColumns + kShiftTaps, kFlowRows),
                             estimate_.row(2 * top - 1 + (d >> kMotionBits)) + left,
                             motion.x & (kMotionSteps - 1),
                             d & (kMotionSteps - 1),
                             {static_cast<int16_t>(w), static_cast<int16_t>(w * d >> kMotionBits)}};
    constexpr float kToMeanSquare =
        float{kSignedCode * kSignedCode} / (kPatchCode * kPatchCode * kPatchColumns * kPatchRows);
    const auto mismatch = static_cast<int16_t>(std::sqrt(motion.error * kToMeanSquare));
    std::fill_n(first_row(kWeight) + left, kFlowColumns, w * 16 * kSignedCode >> 15);
    std::fill_n(first_row(kMismatch) + left, kFlowColumns, mismatch);
  }
  innovate(moved.blocks_, field.stride(),
           {first_row(kInnovation), first_row(kWeighted), first_row(kSloped)}, rows.stride);
  // Only these are read to either side.
  for (int r = 0; r < kFlowRows; ++r)
    extend_row(first_row(kWeighted) + r * rows.stride, rows.width, 1);
}

const int16_t* MotionSources::row(int source, int r, Moved& moved) const {
  if (source == kOwnField) return estimate_.row(2 * std::clamp(r, 0, rows()));
  r = std::clamp(r, 0, rows() - 1);
  if (source == kEstimate) return estimate_.row(2 * r + 1);
  if (source >= kPrevious) return fields_[source == kPrevious ? 1 : 3].row(r);
  const int block_row = r / kFlowRows;
  if (std::exchange(moved.held_[block_row % Moved::kBlockRows], block_row) != block_row) {
    for (int neighbour = 0; neighbour < 4; ++neighbour) move_blocks(neighbour, block_row, moved);
  }
  // What is the same all over a block has only its first row.
  if (source / 4 >= kWeight) r = block_row * kFlowRows;
  return moved.rows_.row(source * kGatedRows + r % kGatedRows);
}

}  // namespace scanline
