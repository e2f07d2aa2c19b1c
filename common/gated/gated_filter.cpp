#include "common/gated/gated_filter.h"

#include <bit>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/gated/gated_filter.cpp"
#include <hwy/foreach_target.h>

#include "common/gated/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// One band, a row of cells at a time: stage the new source rows, measure the features, then run
// the gate and the filter on a batch of cells while its samples are still in the cache.
template <class T, int kRows, int kColumns>
class BandKernel {
  using L = std::conditional_t<std::is_same_v<T, uint8_t>, ByteLanes, FloatLanes>;
  using Lane = typename L::Lane;
  using Taps = typename L::Taps;
  using Sizes = typename L::Sizes;
  static constexpr int kLanes = L::kLanes;
  static constexpr int kWordsPerCell = kColumns / L::kPerWord;
  static constexpr int kBatchColumns = kGateBatch * kColumns;

 public:
  BandKernel(const GatedModel& model, const GatedBand<T>& band, GatedScratch& scratch)
      : model_(model),
        band_(band),
        layout_(model, band.width, band.end - band.begin, scratch),
        places_(scratch.places.data()),
        means_size_((static_cast<int>(model.features.size()) + model.pooled) * layout_.cell_pitch) {
    grow(L::memory(scratch), band.in_place ? 0 : layout_.copies * layout_.pitch);
    grow(scratch.lines, layout_.lines);
    grow(scratch.cells, 3 * means_size_ + 16);
    copies_ = L::memory(scratch).data();
    lines_ = scratch.lines.data();
    means_ = scratch.cells.data() + 16;
  }

  void run() {
    const int rows = band_.end - band_.begin;
    const int halo = layout_.halo;
    for (int row = -halo; row < rows + halo; row += kRows) {
      stage(row);
      measure(row);
      if (row >= halo) filter(row - halo);
    }
  }

 private:
  float* means(int row) const { return means_ + (row / kRows + 3) % 3 * means_size_; }

  // Fetches the source rows that this row of cells is the first to need.
  void stage(int row) {
    for (int index = 0; index < layout_.source_count; ++index) {
      const GatedLayout::Source& source = layout_.sources[index];
      if (source.below < source.above) continue;
      for (int y = row + (row == -layout_.halo ? source.above : source.below);
           y < row + kRows + source.below; ++y) {
        const int line = layout_.halo + y - source.above;
        const T* from = band_.source(index, band_.begin + y);
        Stream& stream = streams_[index];
        stream.step = std::bit_cast<uintptr_t>(from) - stream.last;
        stream.last += stream.step;
        lines_[source.first_line + line] =
            band_.in_place ? static_cast<const void*>(from)
                           : copy_row(from, source.first_copy + line % source.copies);
      }
    }
  }

  // The gate is all arithmetic, so the rows that come next are fetched meanwhile.
  HWY_INLINE void prefetch(int x) const {
    for (int index = 0; index < layout_.source_count; ++index) {
      const Stream& stream = streams_[index];
      for (int r = 1; r <= kRows && stream.step != 0; ++r) {
        const uintptr_t first = stream.last + r * stream.step + x * sizeof(T);
        for (size_t byte = 0; byte < kAcross * kLanes * sizeof(T); byte += kCacheLine) {
          __builtin_prefetch(std::bit_cast<const void*>(first + byte), 0, 2);
        }
      }
    }
  }

  const Lane* copy_row(const T* HWY_RESTRICT from, int copy) const {
    const int width = band_.width;
    Lane* HWY_RESTRICT to = copies_ + copy * layout_.pitch + kCacheLine;
    std::copy_n(from, width, to);
    extend_row(to, width, kGatedReach);
    return to;
  }

  // Calls use(value), where value(r, n) is vector n of the term, from column x of row `row` + r.
  template <class Ops, class Use>
  HWY_INLINE void with_term(const GatedTerm& term, const GatedScratch::Place* places, int row,
                            int x, const Use& use) const {
    const auto at = [&](int sample, int r, int n) HWY_ATTR {
      const GatedScratch::Place place = places[sample];
      const auto* line = static_cast<const Lane*>((lines_ + row + place.line)[r]);
      return Ops::load(line + (x + place.column) + n * kLanes);
    };
    const auto pair = [&](int first, int r, int n)
                          HWY_ATTR { return Ops::add(at(first, r, n), at(first + 1, r, n)); };
    if (term.minus == 2) {
      use([&](int r, int n) HWY_ATTR { return Ops::subtract(pair(0, r, n), pair(2, r, n)); });
    } else if (term.minus == 1) {
      use([&](int r, int n) HWY_ATTR { return Ops::subtract(at(0, r, n), at(1, r, n)); });
    } else if (term.plus == 4) {
      use([&](int r, int n) HWY_ATTR { return Ops::add(pair(0, r, n), pair(2, r, n)); });
    } else if (term.plus == 2) {
      use([&](int r, int n) HWY_ATTR { return pair(0, r, n); });
    } else {
      use([&](int r, int n) HWY_ATTR { return at(0, r, n); });
    }
  }

  // The sum of |value| over each of a vector of cells.
  template <class Value>
  static HWY_INLINE FloatVec cell_sums(const Value& value) {
    decltype(Sizes::size(value(0, 0))) sums[kWordsPerCell];
    HWY_UNROLL(32)
    for (int i = 0; i < kRows * kWordsPerCell; ++i) {
      const auto size = Sizes::size(value(i / kWordsPerCell, i % kWordsPerCell));
      sums[i % kWordsPerCell] = i < kWordsPerCell ? size : hn::Add(sums[i % kWordsPerCell], size);
    }
    return Sizes::floats(add_neighbours<kWordsPerCell>(sums));
  }

  // Lane i is the sum of the i-th run of kCount lanes in that many vectors.
  template <int kCount, class Vec>
  static HWY_INLINE Vec add_neighbours(const Vec* vectors) {
    if constexpr (kCount == 1) {
      return vectors[0];
    } else {
      const Vec low = add_neighbours<kCount / 2>(vectors);
      const Vec high = add_neighbours<kCount / 2>(vectors + kCount / 2);
#if HWY_TARGET == HWY_SCALAR
      return hn::Add(low, high);
#else
      const hn::DFromV<Vec> d;
      return hn::Add(hn::ConcatEven(d, high, low), hn::ConcatOdd(d, high, low));
#endif
    }
  }

  void measure(int row) {
    const Floats d;
    const int cells = layout_.cells;
    const int cell_pitch = layout_.cell_pitch;
    const auto features = static_cast<int>(model_.features.size());
    const float scale = 1 / (kRows * kColumns * band_.code);
    float* const all = means(row);
    for (int cell = 0; cell < cells; cell += kFloatLanes) {
      for (int f = 0; f < features; ++f) {
        const GatedTerm& term = model_.features[f];
        with_term<Sizes>(
            term, places_ + 4 * f, row, cell * kColumns, [&](const auto& value) HWY_ATTR {
              hn::Store(hn::Mul(cell_sums(value),
                                hn::Set(d, Sizes::kAverages ? scale * term.plus : scale)),
                        d, all + f * cell_pitch + cell);
            });
      }
    }
    for (int f = 0; f < model_.pooled; ++f) {
      float* own = all + f * cell_pitch;
      own[-1] = own[0];
      own[cells] = own[cells - 1];
      for (int cell = 0; cell < cells; cell += kFloatLanes) {
        const FloatVec sides = hn::Add(hn::LoadU(d, own + cell - 1), hn::LoadU(d, own + cell + 1));
        hn::Store(hn::Add(sides, hn::Load(d, own + cell)), d, own + features * cell_pitch + cell);
      }
    }
  }

  void filter(int row) {
    HWY_ALIGN float weights[(kMostGatedUnits + 1) * kGateBatch];
    std::fill_n(weights + model_.bank.outputs * kGateBatch, kGateBatch, 0.0F);
    std::array<T*, kRows> out{};
    for (int r = 0; r < kRows && band_.begin + row + r < band_.end; ++r) {
      out[r] = band_.output(band_.begin + row + r);
    }
    for (int cell = 0; cell < layout_.cells; cell += kGateBatch) {
      run_gate(model_, {means(row - kRows) + cell, means(row) + cell, means(row + kRows) + cell},
               layout_.cell_pitch, weights,
               [](FloatVec weight) HWY_ATTR { return Taps::encode(weight); });
      const int left = cell * kColumns;
      const int right = std::min(band_.width, left + kBatchColumns);
      for (int x = left; x < right; x += kAcross * kLanes) {
        prefetch(x);
        filter_block(row, x, weights, out);
      }
    }
  }

  // Eight sums at once hide the latency of the arithmetic and the cost of the table of taps.
  static constexpr int kAcross = 8 / (kRows * L::kRegisters);
  static constexpr int kCellShift = std::countr_zero(unsigned{kWordsPerCell});

  HWY_INLINE void filter_block(int row, int x, const float* weights,
                               const std::array<T*, kRows>& out) const {
    const Floats d;
    const int first_word = x % kBatchColumns / L::kPerWord;
    const auto spread = hn::IndicesFromVec(d, hn::ShiftRight<kCellShift>(hn::Iota(Ints(), 0)));
    typename Taps::Vec sums[kAcross][kRows];
    HWY_UNROLL(8)
    for (int i = 0; i < kAcross * kRows; ++i) sums[i / kRows][i % kRows] = Taps::zero();
    const GatedScratch::Place* places = places_ + 4 * model_.features.size();
    for (const GatedTerm& tap : model_.taps) {
      with_term<Taps>(tap, places, row, x, [&](const auto& value) HWY_ATTR {
        HWY_UNROLL(8)
        for (int a = 0; a < kAcross; ++a) {
          const float* cells = weights + ((first_word + a * kFloatLanes) >> kCellShift);
          const FloatVec weight = hn::TableLookupLanes(hn::LoadU(d, cells), spread);
          HWY_UNROLL(4)
          for (int r = 0; r < kRows; ++r) {
            sums[a][r] = Taps::multiply_add(value(r, a), weight, sums[a][r]);
          }
        }
      });
      places += 4;
      weights += kGateBatch;
    }
    const int room = band_.width - x;
    HWY_UNROLL(4)
    for (int r = 0; r < kRows; ++r) {
      T part[kAcross * kLanes];
      const bool whole = out[r] != nullptr && room >= kAcross * kLanes;
      T* to = whole ? out[r] + x : part;
      HWY_UNROLL(8)
      for (int a = 0; a < kAcross; ++a) Taps::store(sums[a][r], band_.max_code, to + a * kLanes);
      if (!whole && out[r] != nullptr) std::copy_n(part, room, out[r] + x);
    }
  }

  // Where a source's last row lay, and how far that was from the one before.
  struct Stream {
    uintptr_t last = 0;
    uintptr_t step = 0;
  };

  std::array<Stream, kMostGatedSources> streams_;
  const GatedModel& model_;
  const GatedBand<T>& band_;
  const GatedLayout layout_;
  const GatedScratch::Place* places_;
  int means_size_;
  Lane* copies_;
  const void** lines_;
  float* means_;  // Three rows of cells in turn: each feature's means, then their sums across.
};

// The shapes of cell that the models use.
void run_bytes(const GatedModel& model, const GatedBand<uint8_t>& band, GatedScratch& scratch) {
  BandKernel<uint8_t, 4, 8>(model, band, scratch).run();
}

void run_words(const GatedModel& model, const GatedBand<uint16_t>& band, GatedScratch& scratch) {
  BandKernel<uint16_t, 4, 8>(model, band, scratch).run();
}

void run_floats(const GatedModel& model, const GatedBand<float>& band, GatedScratch& scratch) {
  if (model.cell_columns == 8) return BandKernel<float, 4, 8>(model, band, scratch).run();
  BandKernel<float, 4, 4>(model, band, scratch).run();
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(run_bytes);
HWY_EXPORT(run_words);
HWY_EXPORT(run_floats);

void run_gated(const GatedModel& model, const GatedBand<uint8_t>& band, GatedScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(run_bytes)(model, band, scratch);
}

void run_gated(const GatedModel& model, const GatedBand<uint16_t>& band, GatedScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(run_words)(model, band, scratch);
}

void run_gated(const GatedModel& model, const GatedBand<float>& band, GatedScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(run_floats)(model, band, scratch);
}

}  // namespace scanline
#endif
