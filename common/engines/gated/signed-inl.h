// Runs a gated model on signed samples, read where they lie. Compiled once for each target.
#if defined(SCANLINE_SIGNED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_SIGNED_INL
#undef SCANLINE_SIGNED_INL
#else
#define SCANLINE_SIGNED_INL
#endif

#include "common/engines/gated/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

// Holds a pointer to each row that is in use, and hands the results over row by row.
template <class Model>
class SignedRows {
  static constexpr std::array kSpans = spans_of<Model>();

 public:
  struct View {
    const int16_t* const* lines;
    std::ptrdiff_t x;

    HWY_INLINE Shorts at(int source, int row, int column) const {
      return load(lines[source * kGatedRows + row - kSpans[source].above] + x + column);
    }
  };

  SignedRows(const SignedBand& band, Plane<int16_t> results) : band_(band), results_(results) {}

  void move_to(int row) {
    coming_count_ = 0;
    for (int index = 0; index < kMaxGatedSources; ++index) {
      const auto [above, below] = kSpans[index];
      if (below < above) continue;
      const int16_t** lines = lines_ + index * kGatedRows;
      const int count = 2 * kCellRows + below - above;
      const int fresh = row < band_.begin - kCellRows ? kCellRows : count - kCellRows;
      std::copy(lines + kCellRows, lines + kGatedRows, lines);
      for (int i = fresh; i < count; ++i) lines[i] = band_.source(index, row + above + i);
      const auto last = reinterpret_cast<uintptr_t>(lines[count - 1]);
      const uintptr_t step = last - reinterpret_cast<uintptr_t>(lines[count - 3]);
      for (int i = 0; i < kCellRows && band_.prefetch; ++i)
        coming_[coming_count_++] =
            reinterpret_cast<uintptr_t>(lines[count - 2 + i % 2]) + (i / 2 + 1) * step;
    }
  }

  HWY_INLINE View view(std::ptrdiff_t x) const { return {lines_, x}; }

  HWY_INLINE void take(const View& /*view*/, std::ptrdiff_t x, const Shorts* made) const {
    const Plane<int16_t> results = results_;
    SCANLINE_UNROLL
    for (int r = 0; r < outputs_of<Model>() * kCellRows; ++r) store(made[r], results.row(r) + x);
    // The filter is all arithmetic, so the rows that come next are fetched meanwhile. Each step
    // takes a cache line of some of them.
    constexpr int kSteps = kCacheLine / kVectorBytes;
    const size_t byte = 2 * x / kCacheLine * kCacheLine;
    for (int i = x / kShorts % kSteps; i < coming_count_; i += kSteps)
      __builtin_prefetch(reinterpret_cast<const void*>(coming_[i] + byte), 0, 2);
  }

  void finish(int row) const {
    for (int r = 0; r < kCellRows && row + r < band_.end; ++r)
      band_.output(row + r, results_.row(r));
  }

 private:
  const SignedBand& band_;
  Plane<int16_t> results_;
  const int16_t* lines_[kMaxGatedSources * kGatedRows] = {};
  uintptr_t coming_[kMaxGatedSources * kCellRows] = {};
  int coming_count_ = 0;
};

template <class Model>
void run_signed(const SignedBand& band, GatedScratch& scratch) {
  scratch.rows.resize(band.width, outputs_of<Model>() * kCellRows, kGatedSlack);
  SignedRows<Model> rows(band, scratch.rows.view());
  GatedKernel<Model, SignedLanes>(band.width, scratch)
      .run(band.begin, band.end, rows, band.follows(scratch));
  scratch.pass = band.pass;
  scratch.end = band.end;
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
