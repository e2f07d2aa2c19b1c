#include "common/fields/motion_sources.h"

#include <cmath>

#include "common/flow/innovation.h"
#include "common/taps/resampler.h"
#include "common/taps/rows.h"

namespace scanline {
namespace {

constexpr std::array kTimes = {-2, -1, 1, 2};
constexpr int kPhases = 64;

// Lanczos weights for samples -2 to 3, to interpolate at phase / kPhases.
const std::array<float, kShiftTaps>& interpolator(float fraction) {
  static const auto kTable = [] {
    std::array<std::array<float, kShiftTaps>, kPhases + 1> table{};
    for (int phase = 0; phase <= kPhases; ++phase) {
      float sum = 0;
      for (int i = 0; i < kShiftTaps; ++i) {
        const double distance = i - 2 - double(phase) / kPhases;
        sum += table[phase][i] = static_cast<float>(lanczos(distance));
      }
      for (float& weight : table[phase]) weight /= sum;
    }
    return table;
  }();
  return kTable[std::lrint(fraction * kPhases)];
}

}  // namespace

void MotionSources::load(const FieldWindow& fields, int plane, const Picture& estimate,
                         const Workers& workers) {
  const PictureFormat& format = estimate.format;
  const int missing = (format.height + fields.parity()) / 2;
  const Scale scale{1.0F / format.code_size(), -128};
  with_sample_type(format, [&]<class T>(T) {
    workers.run(6, [&](int index, int) {
      PaddedImage& image = index < 5 ? fields_[index] : estimate_;
      image.resize(format.width, index < 5 ? missing : 2 * missing + 1);
      for (int r = 0; r < image.height(); ++r) {
        load_row(image.row(r),
                 index < 5 ? fields.row_near_missing<T>(index - 2, plane, r)
                           : estimate.plane<const T>(plane).clamped_row(r - fields.parity()),
                 format.width, scale);
        image.pad(r);
      }
      if (index < 5) pyramids_[index].build(image);
    });
  });
}

void MotionSources::prepare(const FieldWindow& fields, int plane, const Picture& estimate,
                            const Workers& workers) {
  load(fields, plane, estimate, workers);
  flows_[1].search(pyramids_[2], pyramids_[1], -0.5F, workers);
  flows_[2].search(pyramids_[2], pyramids_[3], -0.5F, workers);
  // An absent field is its mirror image, which lies beyond the neighbour on the other side.
  flows_[0].extend(flows_[fields.has(-2) ? 1 : 2], pyramids_[2], pyramids_[0], workers);
  flows_[3].extend(flows_[fields.has(2) ? 2 : 1], pyramids_[2], pyramids_[4], workers);

  const int columns = divide_up(width(), kFlowColumns);
  const int block_rows = divide_up(rows(), kFlowRows);
  for (int neighbour = 0; neighbour < 4; ++neighbour) {
    innovations_[neighbour].resize(columns * kFlowColumns, block_rows * kFlowRows);
  }
  for (auto& factors : std::span(factors_).subspan(4))
    factors.resize(columns * kFlowColumns, block_rows);
  workers.run(block_rows, [&](int block_row, int) {
    for (int neighbour = 0; neighbour < 4; ++neighbour) warp_blocks(neighbour, block_row);
  });
}

void MotionSources::warp_blocks(int neighbour, int block_row) {
  const PaddedImage& field = fields_[kTimes[neighbour] + 2];
  const int top = block_row * kFlowRows;
  const Plane<float> out = innovations_[neighbour].view();
  for (int column = 0; column * kFlowColumns < width(); ++column) {
    const Motion& motion = flows_[neighbour].at(column, block_row);
    const int left = column * kFlowColumns;
    const float whole_x = std::floor(motion.x);
    // The missing line is half a field line below the line that the flow starts from.
    const float line = std::floor(motion.y + 1);
    const float d = 2 * (line - motion.y - 0.5F);
    const float whole_d = d < 0 ? -1 : 0;
    const float w = (1 - d * d) * (1 - 0.2250F * d * d);  // cos(90° d), to about 0.001.
    const std::array<float, kKinds> factors = {1, w, w * d, 16 * w, std::sqrt(motion.error)};
    for (int kind = kWeighted; kind < kKinds; ++kind) {
      std::fill_n(factors_[4 * kind + neighbour].row(block_row) + left, kFlowColumns,
                  factors[kind]);
    }

    const float* lines =
        field.patch(left + static_cast<int>(whole_x) - 2, top + static_cast<int>(line),
                    kFlowColumns + kShiftTaps, kFlowRows);
    innovate({out.row(top) + left, out.stride, kFlowColumns, kFlowRows},
             {lines, field.stride(), interpolator(motion.x - whole_x)},
             {estimate_.row(2 * top - 1 + static_cast<int>(whole_d)) + left, estimate_.stride(),
              interpolator(d - whole_d)});
  }
}

const float* MotionSources::row(int source, int r, float* spare) const {
  if (source == kOwnField) return estimate_.row(2 * std::clamp(r, 0, rows()));
  r = std::clamp(r, 0, rows() - 1);
  if (source == kEstimate) return estimate_.row(2 * r + 1);
  if (source >= kPrevious) return fields_[source == kPrevious ? 1 : 3].row(r);
  const int kind = source / 4;
  const float* innovation = innovations_[source % 4].row(r);
  if (kind == kInnovation) return innovation;
  const float* factors = factors_[source].row(r / kFlowRows);
  if (kind >= kWeight) return factors;
  multiply_rows(spare, innovation, factors, width());
  return spare;
}

}  // namespace scanline
