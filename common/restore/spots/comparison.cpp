#include "common/restore/spots/comparison.h"

#include <numeric>

#include "common/measure/quantile.h"

namespace scanline::spots {
namespace {

constexpr int kBlockSamples = kBlockWidth * kBlockRows;
constexpr std::array<int, kNeighbours> kOffsets = {-1, 1, -2, 2};
constexpr int kStripsPerJob = 4;
// A neighbour that differs this many times as much as its like on the other side, and by this many
// codes more, is across a cut.
constexpr int kCutRatio = 2;
constexpr int kCutCodes = 3;
// A spike counts from this many codes, plus twice the mean difference round it.
constexpr int kMinSpike = 5;
constexpr int kMinExcess = 8;  // Over a run.

}  // namespace

bool Comparison::compare(Views& views, int index, Neighbours& neighbours, const Workers& workers) {
  suspects_.clear();
  const auto has = [&](int offset) { return views.has(index + offset); };
  if (std::ranges::count_if(kOffsets, has) < 2) return false;
  workers_ = workers;
  own_ = &views.codes(index);
  columns_ = round_up(own_->width(), kStripStep) / kBlockWidth;
  rows_ = divide_up(own_->height(), kBlockRows);
  const auto blocks = static_cast<size_t>(columns_) * rows_;
  for (auto* sums : {&own_sums_, &sums_}) sums->resize(blocks);
  values_.resize(blocks);
  for (int row = 0; row < rows_; ++row) {
    block_sums(own_->row(row * kBlockRows), own_->stride(), columns_ * kBlockWidth,
               &own_sums_[row * columns_]);
  }

  std::array<int, kNeighbours> mismatch{};
  for (int k = 0; k < kNeighbours; ++k) {
    if (!has(kOffsets[k])) continue;
    mismatch[k] = warp(views, index, index + kOffsets[k], neighbours.motion[k], warped_[k]);
  }
  const auto usable = [&](int k) {
    return has(kOffsets[k]) &&
           (!has(kOffsets[k ^ 1]) ||
            mismatch[k] <= kCutRatio * mismatch[k ^ 1] + kCutCodes * kBlockSamples);
  };
  for (int k = 0; k < kNeighbours; ++k) {
    const int stand_in = usable(k) ? k : usable(k ^ 1) ? k ^ 1 : k - 2;
    if (stand_in != k && has(kOffsets[stand_in]))
      neighbours.motion[k] = neighbours.motion[stand_in];
    neighbours.offsets[k] = stand_in == k - 2 ? neighbours.offsets[stand_in] : kOffsets[stand_in];
    used_[k] = stand_in == k - 2 ? used_[stand_in] : &warped_[stand_in];
    unmoved_[k] = &views.codes(index + neighbours.offsets[k]);
  }
  rank();
  find_suspects();
  return true;
}

// Gives the mean of the blocks' mismatches.
int Comparison::warp(Views& views, int from, int to, ViewMotion& motion, CodePlane& out) {
  views.follow(from, to, motion);
  const CodePlane& other = views.codes(to);
  const int width = columns_ * kBlockWidth;
  out.resize(own_->width(), rows_ * kBlockRows);
  shifts_.fit(workers_);
  workers_.bands(rows_, kStripsPerJob, [&](int begin, int end, int slot) {
    std::vector<motion::Shift>& shifts = shifts_[slot];
    for (int row = begin; row < end; ++row) {
      // Each block lies between two nodes, and takes their mean unless they are across an edge.
      const motion::Shift* nodes = motion.clamped_row((row + 1) / 2);
      shifts.resize(columns_);
      for (int column = 0; column < columns_; ++column) {
        const motion::Shift left = nodes[std::min(column, motion.columns() - 1)];
        const motion::Shift step = nodes[std::min(column + 1, motion.columns() - 1)] - left;
        const bool near = std::abs(step.x) + std::abs(step.y) < 3 * motion::kPhases;
        shifts[column] = near ? left + motion::Shift{step.x / 2, step.y / 2} : left;
      }
      uint8_t* strip = out.row(row * kBlockRows);
      warp_blocks(other, 0, row * kBlockRows, shifts.data(), columns_, strip, out.stride());
      block_sums(strip, out.stride(), width, &sums_[row * columns_]);
    }
  });
  // Flicker, a fade or a flash moves whole regions, and a spot does not.
  std::ranges::transform(own_sums_, sums_, values_.begin(), [](int own, int warped) {
    return static_cast<int16_t>((own - warped) / kBlockSamples);
  });
  median_of_blocks(values_, 2, offsets_);
  for (int row = 0; row < rows_; ++row) {
    uint8_t* strip = out.row(row * kBlockRows);
    lift_blocks(strip, out.stride(), width, &offsets_[row * columns_]);
    block_distances(own_->row(row * kBlockRows), strip, out.stride(), width,
                    &sums_[row * columns_]);
  }
  return static_cast<int>(std::accumulate(sums_.begin(), sums_.end(), int64_t{0}) /
                          std::ssize(sums_));
}

// The median across of the medians down, of three by three. Edges are mirrored.
void Comparison::median_of_blocks(const std::vector<int16_t>& in, int rows_apart,
                                  std::vector<int16_t>& out) {
  out.resize(in.size());
  column_medians_.resize(columns_ + 2);
  int16_t* down = &column_medians_[1];
  const int columns = columns_;
  const auto mirrored = [&](int row, int step) {
    const int other = row + step >= 0 && row + step < rows_ ? row + step : row - 2 * step;
    return &in[static_cast<size_t>(std::clamp(other, 0, rows_ - 1)) * columns];
  };
  for (int row = 0; row < rows_; ++row) {
    const int16_t* above = mirrored(row, -rows_apart);
    const int16_t* level = mirrored(row, 0);
    const int16_t* below = mirrored(row, rows_apart);
    for (int x = 0; x < columns; ++x) down[x] = middle_of_three(above[x], level[x], below[x]);
    down[-1] = down[1];
    down[columns] = down[columns - 2];
    int16_t* medians = &out[static_cast<size_t>(row) * columns];
    for (int x = 0; x < columns; ++x)
      medians[x] = middle_of_three(down[x - 1], down[x], down[x + 1]);
  }
}

void Comparison::rank() {
  const int width = columns_ * kBlockWidth;
  for (CodePlane* plane : {&middle_, &spike_}) plane->resize(own_->width(), rows_ * kBlockRows);
  workers_.bands(rows_, kStripsPerJob, [&](int begin, int end, int /*slot*/) {
    for (int row = begin; row < end; ++row) {
      const int top = row * kBlockRows;
      rank_strip(own_->row(top),
                 {used_[0]->row(top), used_[1]->row(top), used_[2]->row(top), used_[3]->row(top)},
                 own_->stride(), width, middle_.row(top), spike_.row(top));
      block_distances(own_->row(top), middle_.row(top), own_->stride(), width,
                      &sums_[row * columns_]);
      for (int y = top; y < top + kBlockRows; ++y) middle_.pad<kStripStep, 4>(y);
    }
  });
  std::ranges::copy(sums_, values_.begin());
  median_of_blocks(values_, 1, unrest_);
  constexpr size_t kSparse = 7;
  values_.resize(divide_up(static_cast<int>(sums_.size()), kSparse));
  for (size_t i = 0; i < values_.size(); ++i) values_[i] = unrest_[kSparse * i];
  calm_ = median(values_);
}

void Comparison::find_suspects() {
  offsets_.resize(columns_);
  values_.resize(columns_);
  for (int row = 0; row < rows_; ++row) {
    const int top = row * kBlockRows;
    for (int column = 0; column < columns_; ++column) {
      offsets_[column] = kMinSpike + 2 * unrest_[row * columns_ + column] / kBlockSamples;
    }
    block_excesses(spike_.row(top), spike_.stride(), columns_ * kBlockWidth, offsets_.data(),
                   sums_.data());
    int busy = 0;
    for (int column = 0; column * kBlockWidth < own_->width(); ++column) {
      if (sums_[column] >= kMinExcess) values_[busy++] = static_cast<int16_t>(column);
    }
    for (int y = top; y < std::min(top + kBlockRows, own_->height()); ++y) {
      for (const int column : std::span(values_).first(busy)) {
        const uint8_t* spikes = spike_.row(y) + column * kBlockWidth;
        const auto threshold = static_cast<uint8_t>(std::min<int>(offsets_[column], 255));
        int excess = 0;
#pragma GCC unroll 1
        for (int x = 0; x < kBlockWidth; ++x) {
          excess += std::abs(std::max(spikes[x], threshold) - threshold);
        }
        if (excess >= kMinExcess) suspects_.push_back({column * kBlockWidth, y});
      }
    }
  }
}

}  // namespace scanline::spots
