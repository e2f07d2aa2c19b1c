#include "common/gated/gated_filter.h"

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
  using Vec = typename L::Vec;
  static constexpr int kLanes = L::kLanes;
  static constexpr int kWordsPerCell = kColumns / L::kPerWord;
  static constexpr int kBatchColumns = kGateBatch * kColumns;

 public:
  BandKernel(const GatedModel& model, const GatedBand<T>& band, GatedScratch& scratch)
      : model_(model),
        band_(band),
        layout_(model, band.width, band.end - band.begin, scratch),
        offsets_(scratch.offsets.data()),
        means_size_((static_cast<int>(model.features.size()) + model.pooled) * layout_.cell_pitch) {
    auto& memory = L::memory(scratch);
    memory.resize(std::max<size_t>(memory.size(), layout_.samples));
    scratch.cells.resize(std::max<size_t>(scratch.cells.size(), 3 * means_size_ + 16));
    staged_ = memory.data();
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

  // Converts the source rows that this row of cells is the first to need.
  void stage(int row) {
    for (int index = 0; index < layout_.source_count; ++index) {
      const GatedLayout::Source& source = layout_.sources[index];
      if (source.below < source.above) continue;
      for (int y = row + (row == -layout_.halo ? source.above : source.below);
           y < row + kRows + source.below; ++y) {
        stage_row(band_.source(index, band_.begin + y),
                  staged_ + source.start + (layout_.halo + y - source.above) * layout_.pitch);
      }
    }
  }

  void stage_row(const T* HWY_RESTRICT from, Lane* HWY_RESTRICT to) const {
    const typename L::Tag d;
    const int width = band_.width;
    int x = 0;
    for (; x + kLanes <= width; x += kLanes) hn::Store(L::load(from + x), d, to + x);
    std::array<T, kLanes> part;
    part.fill(from[width - 1]);
    const Vec last = L::load(part.data());
    if (x < width) {
      std::copy(from + x, from + width, part.begin());
      hn::Store(L::load(part.data()), d, to + x);
      x += kLanes;
    }
    for (; x < layout_.cells * kColumns + kGatedMargin; x += kLanes) hn::Store(last, d, to + x);
    part.fill(from[0]);
    for (x = -kGatedMargin; x < 0; x += kLanes) hn::Store(L::load(part.data()), d, to + x);
  }

  // Calls use(value), where value(offset) is the term at that offset from `origin`.
  template <class Use>
  static HWY_INLINE void with_term(const GatedTerm& term, const int32_t* offsets,
                                   const Lane* origin, const Use& use) {
    const auto at = [&](int sample, std::ptrdiff_t offset) HWY_ATTR {
      return hn::LoadU(typename L::Tag(), origin + offsets[sample] + offset);
    };
    const auto pair = [&](int first, std::ptrdiff_t offset)
                          HWY_ATTR { return hn::Add(at(first, offset), at(first + 1, offset)); };
    if (term.minus == 2) {
      use([&](std::ptrdiff_t o) HWY_ATTR { return hn::Sub(pair(0, o), pair(2, o)); });
    } else if (term.minus == 1) {
      use([&](std::ptrdiff_t o) HWY_ATTR { return hn::Sub(at(0, o), at(1, o)); });
    } else if (term.plus == 4) {
      use([&](std::ptrdiff_t o) HWY_ATTR { return hn::Add(pair(0, o), pair(2, o)); });
    } else if (term.plus == 2) {
      use([&](std::ptrdiff_t o) HWY_ATTR { return pair(0, o); });
    } else {
      use([&](std::ptrdiff_t o) HWY_ATTR { return at(0, o); });
    }
  }

  // A vector of the sums of |value| over kWords words of each column of cells, from column x.
  template <int kWords, class Value>
  static HWY_INLINE FloatVec cell_sums(const Value& value, std::ptrdiff_t x, std::ptrdiff_t pitch) {
    if constexpr (kWords == 1) {
      Vec sum = hn::Abs(value(x));
      HWY_UNROLL(4)
      for (int row = 1; row < kRows; ++row) sum = L::add_size(sum, value(x + row * pitch));
      return L::word_sums(sum);
    } else {
      const FloatVec low = cell_sums<kWords / 2>(value, x, pitch);
      const FloatVec high = cell_sums<kWords / 2>(value, x + kWords / 2 * kLanes, pitch);
#if HWY_TARGET == HWY_SCALAR
      return hn::Add(low, high);
#else
      return hn::Add(hn::ConcatEven(Floats(), high, low), hn::ConcatOdd(Floats(), high, low));
#endif
    }
  }

  void measure(int row) {
    const Floats d;
    const std::ptrdiff_t pitch = layout_.pitch;
    const int cells = layout_.cells;
    const int cell_pitch = layout_.cell_pitch;
    const auto features = static_cast<int>(model_.features.size());
    const FloatVec scale = hn::Set(d, 1 / (kRows * kColumns * band_.code * L::kGain));
    float* const all = means(row);
    for (int cell = 0; cell < cells; cell += kFloatLanes) {
      const Lane* origin = staged_ + row * pitch + cell * kColumns;
      for (int f = 0; f < features; ++f) {
        with_term(model_.features[f], offsets_ + 4 * f, origin, [&](const auto& value) HWY_ATTR {
          hn::Store(hn::Mul(cell_sums<kWordsPerCell>(value, 0, pitch), scale), d,
                    all + f * cell_pitch + cell);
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
               [](FloatVec weight) HWY_ATTR { return L::encode(weight); });
      const int left = cell * kColumns;
      const int right = std::min(band_.width, left + kBatchColumns);
      for (int x = left; x < right; x += kAcross * kLanes) {
        filter_block(staged_ + row * layout_.pitch + x, weights, x, out);
      }
    }
  }

  // Eight sums at once hide the latency of the arithmetic and the cost of the table of taps.
  static constexpr int kAcross = std::min(8 / kRows, kBatchColumns / kLanes);

  HWY_INLINE void filter_block(const Lane* origin, const float* weights, int x,
                               const std::array<T*, kRows>& out) const {
    const Floats d;
    const std::ptrdiff_t pitch = layout_.pitch;
    const int first_word = x % kBatchColumns / L::kPerWord;
    const auto spread = hn::IndicesFromVec(d, hn::ShiftRight < kWordsPerCell == 2 ? 1
                                              : kWordsPerCell == 4                ? 2
                                                                   : 3 > (hn::Iota(Ints(), 0)));
    Vec sums[kAcross][kRows];
    HWY_UNROLL(8)
    for (int i = 0; i < kAcross * kRows; ++i)
      sums[i / kRows][i % kRows] = hn::Zero(typename L::Tag());
    const int32_t* offsets = offsets_ + 4 * model_.features.size();
    for (const GatedTerm& tap : model_.taps) {
      with_term(tap, offsets, origin, [&](const auto& value) HWY_ATTR {
        HWY_UNROLL(8)
        for (int a = 0; a < kAcross; ++a) {
          const float* cells = weights + (first_word + a * kFloatLanes) / kWordsPerCell;
          const Vec weight = L::decode(hn::TableLookupLanes(hn::LoadU(d, cells), spread));
          HWY_UNROLL(4)
          for (int r = 0; r < kRows; ++r) {
            sums[a][r] = L::multiply_add(value(a * kLanes + r * pitch), weight, sums[a][r]);
          }
        }
      });
      offsets += 4;
      weights += kGateBatch;
    }
    const int room = band_.width - x;
    HWY_UNROLL(4)
    for (int r = 0; r < kRows; ++r) {
      T part[kAcross * kLanes];
      const bool whole = out[r] != nullptr && room >= kAcross * kLanes;
      T* to = whole ? out[r] + x : part;
      HWY_UNROLL(8)
      for (int a = 0; a < kAcross; ++a) L::store(sums[a][r], band_.max_code, to + a * kLanes);
      if (!whole && out[r] != nullptr) std::copy_n(part, room, out[r] + x);
    }
  }

  const GatedModel& model_;
  const GatedBand<T>& band_;
  const GatedLayout layout_;
  const int32_t* offsets_;
  int means_size_;
  Lane* staged_;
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
  BandKernel<float, 2, 4>(model, band, scratch).run();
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
