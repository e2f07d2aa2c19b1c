// Runs a gated model (model.h) over a band of rows. The model's terms become code, so each subject
// compiles this for its own models, once for each target.
#if defined(SCANLINE_KERNEL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_KERNEL_INL
#undef SCANLINE_KERNEL_INL
#else
#define SCANLINE_KERNEL_INL
#endif

#include <algorithm>
#include <type_traits>

#include "common/engines/gated/band.h"
#include "common/engines/gated/gate-inl.h"
#include "common/engines/gated/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// A row of cells at a time: measure the next one's features, then run the gate and the filter on
// this one in batches. The caller's Rows reaches the pictures:
//
//   move_to(row)        makes ready the sources of the row of cells there, and of the next
//   view(x).at(source, row, column)   is a vector of them, from the top of that row of cells
//   take(view, x, made) has a vector of the result for each of its rows, output by output
//   finish(row)         follows the last of those
template <class Model, class Lanes>
class GatedKernel {
  using Sample = typename Lanes::Sample;
  static constexpr int kColumns = Model::kCellColumns;
  static constexpr int kFeatures = Model::kFeatures.size();
  static constexpr int kTaps = Model::kTaps.size();
  static constexpr int kOutputs = outputs_of<Model>();
  static constexpr int kStep = kVectorBytes / sizeof(Sample);
  static constexpr int kSizes = kFeatures + Model::kPooled;
  static_assert(Model::kAveraged == std::is_unsigned_v<Sample>);
  static_assert(!Model::kAveraged || (kTaps % 2 == 0 && kColumns >= 8));
  static_assert(kOutputs == 1 || kTaps % (2 * kOutputs) == 0);

 public:
  GatedKernel(int width, GatedScratch& scratch)
      : width_(width),
        cells_(divide_up(width, kColumns)),
        pitch_(round_up(cells_, kGateBatch) + kGateBatch) {
    grow(scratch.sizes, 3 * kSizes * pitch_ + kGateBatch);
    sizes_ = scratch.sizes.data() + kGateBatch;
  }

  // `begin` is a multiple of kCellRows. If `follows`, the scratch is as the rows above left it.
  template <class Rows>
  void run(int begin, int end, Rows& rows, bool follows = false) const {
    for (int row = begin - 2 * kCellRows; row < end; row += kCellRows) {
      rows.move_to(row);
      if (follows && row < begin) continue;
      measure(rows, sizes(row + kCellRows));
      pool(sizes(row + kCellRows));
      if (row < begin) continue;
      filter(row, rows);
      rows.finish(row);
    }
  }

 private:
  int16_t* sizes(int row) const { return sizes_ + (row / kCellRows + 3) % 3 * kSizes * pitch_; }

  template <class View>
  static HWY_INLINE Shorts side(const GatedTerm& term, int first, int count, const View& view,
                                int row) {
    const auto sample = [&](int index) HWY_ATTR {
      const GatedSample& place = term.samples[first + index];
      return view.at(place.source, row + place.row, place.column);
    };
    if (count == 1) return sample(0);
    const Shorts pair = Lanes::join(sample(0), sample(1));
    if (count == 2 || !Model::kAveraged) return pair;
    return Lanes::join(pair, Lanes::join(sample(2), sample(3)));
  }

  template <class View>
  static HWY_INLINE Shorts feature(const GatedTerm& term, const View& view, int row) {
    const Shorts plus = side(term, 0, term.plus, view, row);
    if (!Model::kAveraged && term.minus == 0) return magnitude(plus);
    return Lanes::distance(plus, side(term, term.plus, term.minus, view, row));
  }

  template <class View>
  static HWY_INLINE Shorts tap(int index, const View& view, int row) {
    if (index == kTaps) return Shorts{};
    const GatedTerm& term = Model::kTaps[index];
    const Shorts plus = side(term, 0, term.plus, view, row);
    if (Model::kAveraged || term.minus == 0) return plus;
    return plus - side(term, term.plus, 1, view, row);
  }

  // A cell of 16 columns has the mean of its halves' sizes.
  static HWY_INLINE Shorts across(const Shorts* parts) {
    if constexpr (kColumns == 16) {
      const Shorts halves[2] = {Lanes::template across<8>(parts),
                                Lanes::template across<8>(parts + kShorts * 8 / kStep)};
      return sums_of_runs<2>(halves) >> 1;
    } else {
      return Lanes::template across<kColumns>(parts);
    }
  }

  template <class Rows>
  SCANLINE_HOT void measure(const Rows& rows, int16_t* sizes) const {
    constexpr int kParts = kShorts * kColumns / kStep;
    const int cells = cells_;
    const std::ptrdiff_t pitch = pitch_;
    Shorts parts[kFeatures][kParts] = {};
    for (int cell = 0; cell < cells; cell += kShorts) {
      const int count = std::min(kParts, divide_up((cells - cell) * kColumns, kStep));
      SCANLINE_LOOP
      for (int part = 0; part < count; ++part) {
        const auto view = rows.view(cell * kColumns + part * kStep);
        SCANLINE_UNROLL
        for (int f = 0; f < kFeatures; ++f) {
          Shorts lines[kCellRows];
          SCANLINE_UNROLL
          for (int r = 0; r < kCellRows; ++r)
            lines[r] = feature(Model::kFeatures[f], view, kCellRows + r);
          parts[f][part] = Lanes::down(lines);
          if (!Model::kAveraged) forget_memory();
        }
      }
#pragma GCC unroll 4
      for (int f = 0; f < kFeatures; ++f) store(across(parts[f]), sizes + f * pitch + cell);
    }
  }

  // Adds up each cell's sizes and those either side. The ends of the row stand in for what is
  // beyond.
  void pool(int16_t* sizes) const {
    const std::ptrdiff_t cells = cells_;
    const std::ptrdiff_t pitch = pitch_;
    for (int16_t* own = sizes; own < sizes + Model::kPooled * pitch; own += pitch) {
      own[-1] = own[0];
      own[cells] = own[cells - 1];
      int16_t* sums = own + kFeatures * pitch;
      for (std::ptrdiff_t cell = 0; cell < cells; cell += kShorts)
        store(add_saturated(add_saturated(load(own + cell - 1), load(own + cell + 1)),
                            load(own + cell)),
              sums + cell);
    }
  }

  template <class Rows>
  SCANLINE_HOT void filter(int row, Rows& rows) const {
    alignas(kCacheLine) int32_t weights[(divide_up(kTaps, 2) + 1) * kGateBatch];
    std::fill_n(std::end(weights) - kGateBatch, kGateBatch, 0);
    const int16_t* above = sizes(row - kCellRows);
    const int16_t* own = sizes(row);
    const int16_t* below = sizes(row + kCellRows);
    for (int cell = 0; cell < cells_; cell += kGateBatch) {
      Gate<Model>::template run<sizeof(Sample) == 1>(above + cell, own + cell, below + cell, pitch_,
                                                     weights);
      const int right = std::min(width_, (cell + kGateBatch) * kColumns);
      for (std::ptrdiff_t x = cell * kColumns; x < right; x += kStep) {
        const auto view = rows.view(x);
        Shorts made[kOutputs * kCellRows];
        filter_block<0>(view, weights + static_cast<size_t>(x) / kColumns % kGateBatch, made);
        rows.take(view, x, made);
      }
    }
  }

  template <int kOutput, class View>
  static HWY_INLINE void filter_block(const View& view, const int32_t* weights, Shorts* results) {
    constexpr int kBlock = 16 / sizeof(Sample);
    constexpr int kOwnTaps = kTaps / kOutputs;
    typename Lanes::Sum sums[kCellRows][2];
    SCANLINE_UNROLL
    for (int r = 0; r < kCellRows; ++r) sums[r][0] = sums[r][1] = Lanes::start();
    SCANLINE_UNROLL
    for (int index = kOutput * kOwnTaps; index < (kOutput + 1) * kOwnTaps; index += 2) {
      // Differences share so many samples that keeping them would spill; averages share few.
      if (!Model::kAveraged) forget_memory();
      const int32_t* pair = weights + index / 2 * kGateBatch;
      const Shorts halves[2] = {spread_over_blocks<0, kBlock, kColumns>(pair),
                                spread_over_blocks<kBlock / 2, kBlock, kColumns>(pair)};
      SCANLINE_UNROLL
      for (int r = 0; r < kCellRows; ++r)
        Lanes::add_taps(tap(index, view, r), tap(index + 1, view, r), halves, sums[r]);
    }
    SCANLINE_UNROLL
    for (int r = 0; r < kCellRows; ++r) results[r] = Lanes::result(sums[r]);
    if constexpr (kOutput + 1 < kOutputs)
      filter_block<kOutput + 1>(view, weights, results + kCellRows);
  }

  int width_;
  int cells_;
  int pitch_;       // Whole batches, and room for the neighbours at each end.
  int16_t* sizes_;  // Three rows of cells in turn, each as the gate reads them.
};

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
