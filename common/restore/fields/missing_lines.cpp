#include "common/restore/fields/missing_lines.h"

#include "common/base/simd.h"
#include "common/restore/fields/models/deinterlace_chroma.h"
#include "common/restore/fields/models/deinterlace_luma.h"
#include "common/restore/fields/models/deinterlace_quick.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/fields/missing_lines.cpp"
#include <hwy/foreach_target.h>

#include "common/engines/gated/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

// The models' sources. Row 0 of those that lack the missing line is the line above it.
enum Field { kEarlier, kPrevious, kOwn, kNext, kLater, kFields };

// Columns of the plane. Those that are read reach further, so that the gate sees past the others.
struct Strip {
  int left;
  int width;
  int first_made;  // From `left`.
  int end_made;
};
constexpr int kWidestStrip = 2048;
constexpr int kStripOverlap = 64;

// The gated kernel's rows, for one strip of one band. They are copied to give them margins and, if
// deep, all 16 bits; and with a constant pitch, three pointers reach them all.
template <class Lanes>
class LineMaker {
  using T = typename Lanes::Sample;
  static constexpr int kStep = kVectorBytes / sizeof(T);
  static constexpr bool kDeep = sizeof(T) > 1;
  // An odd number of cache lines keeps the rows from sharing cache sets.
  static constexpr int kMargin = 2 * kCacheLine / sizeof(T);
  static constexpr int kPitch = kWidestStrip + kMargin * 3 / 2;
  // A block has kCellRows of each field. The first starts kLead rows above the row of cells.
  static constexpr int kBlockSize = kFields * kCellRows * kPitch;
  static constexpr int kLead = 2;

 public:
  struct View {
    const T* first;
    const T* second;
    const T* third;

    HWY_INLINE Shorts at(int field, int row, int column = 0) const {
      row += kLead;
      const T* block = row < kCellRows ? first : row < 2 * kCellRows ? second : third;
      return load(block + (field * kCellRows + row % kCellRows) * kPitch + column);
    }
  };

  // Whether the blocks have all that these terms read, for a row of cells that far down.
  static consteval bool holds(std::span<const GatedTerm> terms, int down) {
    for (const GatedTerm& term : terms) {
      for (const GatedSample& sample : term.samples) {
        if (sample.row < -kLead || down + sample.row + kLead > 2 * kCellRows) return false;
      }
    }
    return true;
  }

  LineMaker(const FieldWindow& fields, const Picture& out, int plane, int begin, int end,
            const Strip& strip, AlignedVector<uint8_t>& memory)
      : fields_(fields),
        out_(out.plane<T>(plane)),
        plane_(plane),
        begin_(begin),
        end_(end),
        strip_(strip),
        shift_(16 - out.format.depth) {
    grow(memory, (kMargin + 3 * kBlockSize + kPitch) * sizeof(T));
    T* first = reinterpret_cast<T*>(memory.data()) + kMargin;
    blocks_ = {first, first + kBlockSize, first + 2 * kBlockSize};
    unwanted_ = first + 3 * kBlockSize;
  }

  void move_to(int row) {
    if (2 * (row + 2 * kCellRows) == begin_) {
      look_up(row + kCellRows - kLead);
      fill_block(row + kCellRows - kLead);
    }
    fill_block(row + 2 * kCellRows - kLead);
    for (int r = 0; r < kCellRows; ++r) {
      const auto target = [&](int y) {
        return y >= begin_ && y < end_ ? out_.row(y) + strip_.left : unwanted_;
      };
      const int y = fields_.missing_row(row + r);
      targets_[r] = target(y);
      own_targets_[r] = target(y ^ 1);
      own_[r] = fields_.row<T>(0, plane_, y ^ 1) + strip_.left;
    }
  }

  HWY_INLINE View view(std::ptrdiff_t x) const {
    return {blocks_[0] + x, blocks_[1] + x, blocks_[2] + x};
  }

  HWY_INLINE void take(const View& view, std::ptrdiff_t x, Shorts* made) const {
    using Samples = Like<T, Shorts>;
    forget_memory();  // Or the filter would spill the rows that are read again here.
    const auto at = [&](int field, int r) HWY_ATTR { return (Samples)view.at(field, r); };
    const auto change = [&](int r) HWY_ATTR {
      return (at(kOwn, r) ^ at(kEarlier, r)) | (at(kOwn, r) ^ at(kLater, r));
    };
    SCANLINE_UNROLL
    for (int r = 0; r < kCellRows; ++r) {
      const Samples changes = change(r) | change(r + 1) | (at(kPrevious, r) ^ at(kNext, r));
      made[r] = (Shorts)(changes == 0 ? at(kNext, r) : (Samples)made[r]);
      if constexpr (kDeep)
        made[r] = shift_words_right(add_words_saturated(made[r], all(1 << shift_ >> 1)), shift_);
    }
    prefetch(x);
    if (x < strip_.first_made) return;
    const std::ptrdiff_t room = strip_.end_made - x;
    if (room >= kStep) {
      SCANLINE_UNROLL
      for (int r = 0; r < kCellRows; ++r) {
        store(made[r], targets_[r] + x);
        store(load(own_[r] + x), own_targets_[r] + x);
      }
    } else if (room > 0) {
      const Shorts last[kCellRows] = {made[0], made[1], made[2], made[3]};
      for (int r = 0; r < kCellRows; ++r) {
        std::memcpy(targets_[r] + x, &last[r], room * sizeof(T));
        std::copy_n(own_[r] + x, room, own_targets_[r] + x);
      }
    }
  }

  void finish(int /*row*/) const {}

 private:
  void look_up(int first) {
    for (int r = 0; r < kCellRows; ++r) {
      for (int field = 0; field < kFields; ++field)
        coming_[r][field] =
            fields_.row_near_missing<T>(field - kOwn, plane_, first + r) + strip_.left;
    }
  }

  // The oldest block takes the rows from `first` on.
  void fill_block(int first) {
    blocks_ = {blocks_[1], blocks_[2], blocks_[0]};
    for (int r = 0; r < kCellRows; ++r) {
      for (int field = 0; field < kFields; ++field)
        copy_row(blocks_[2] + (field * kCellRows + r) * kPitch, coming_[r][field]);
    }
    look_up(first + kCellRows);
  }

  HWY_INLINE void copy_row(T* to, const T* from) const {
    const int width = strip_.width;
    const int shift = kDeep ? shift_ : 0;
    const auto spread = [&](T sample) HWY_ATTR {
      const auto raised = static_cast<T>(sample << shift);
      return Like<T, Shorts>{} + raised;
    };
    store(spread(from[0]), to - kStep);
    int x = 0;
    for (; x + 4 * kStep <= width; x += 4 * kStep) {
      SCANLINE_UNROLL
      for (int i = 0; i < 4 * kStep; i += kStep)
        store(shift_words_left(load(from + x + i), shift), to + x + i);
    }
    for (; x < width && width >= kStep; x += kStep) {
      const int at = std::min(x, width - kStep);
      store(shift_words_left(load(from + at), shift), to + at);
    }
    for (; x < width; ++x) to[x] = static_cast<T>(from[x] << shift);
    for (int i = 0; i < kGatedReach; i += kStep) store(spread(from[width - 1]), to + width + i);
  }

  // The filter is all arithmetic, so the rows that come next are fetched meanwhile: each step along
  // the row takes four vectors' worth of one of the four.
  HWY_INLINE void prefetch(size_t x) const {
    constexpr size_t kRun = kCellRows * kStep;
    SCANLINE_UNROLL
    for (int field = 0; field < kFields; ++field) {
      const auto first =
          reinterpret_cast<uintptr_t>(coming_[x / kStep % kCellRows][field] + x / kRun * kRun);
      SCANLINE_UNROLL
      for (size_t byte = 0; byte < kRun * sizeof(T); byte += kCacheLine)
        __builtin_prefetch(reinterpret_cast<const void*>(first + byte), 0, 3);
    }
  }

  const FieldWindow& fields_;
  Plane<T> out_;
  int plane_;
  int begin_;
  int end_;
  Strip strip_;
  int shift_;
  std::array<T*, 3> blocks_;
  T* unwanted_;
  T* targets_[kCellRows] = {};
  const T* own_[kCellRows] = {};  // Copied along with the filter, which hides the wait for memory.
  T* own_targets_[kCellRows] = {};
  const T* coming_[kCellRows][kFields] = {};
};

template <class Model, class Lanes>
void make_with(const FieldWindow& fields, const Picture& out, int plane, int begin, int end,
               MissingLinesScratch& scratch) {
  static_assert(LineMaker<Lanes>::holds(Model::kFeatures, kCellRows) &&
                LineMaker<Lanes>::holds(Model::kTaps, 0));
  const int width = out.format.plane_width(plane);
  const int strips = width <= kWidestStrip ? 1 : divide_up(width, kWidestStrip - 2 * kStripOverlap);
  const int step = round_up(divide_up(width, strips), kStripOverlap);
  for (int first = 0; first < width; first += step) {
    const int left = std::max(first - kStripOverlap, 0);
    const Strip strip = {left, std::min(first + step + kStripOverlap, width) - left, first - left,
                         std::min(first + step, width) - left};
    LineMaker<Lanes> maker(fields, out, plane, begin, end, strip, scratch.rows);
    GatedKernel<Model, Lanes>(strip.width, scratch.gated).run(begin / 2, divide_up(end, 2), maker);
  }
}

}  // namespace

void make_lines(const FieldWindow& fields, const Picture& out, int plane, int begin, int end,
                MissingLinesScratch& scratch, bool quick) {
  using namespace models;
  const bool deep = out.format.depth > 8;
  const auto make =
      quick
          ? (deep ? make_with<DeinterlaceQuick, WordLanes> : make_with<DeinterlaceQuick, ByteLanes>)
      : out.format.is_chroma(plane)
          ? (deep ? make_with<DeinterlaceChroma, WordLanes>
                  : make_with<DeinterlaceChroma, ByteLanes>)
          : (deep ? make_with<DeinterlaceLuma, WordLanes> : make_with<DeinterlaceLuma, ByteLanes>);
  make(fields, out, plane, begin, end, scratch);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(make_lines);

void make_missing_lines(const FieldWindow& fields, const Picture& out, int plane, int begin,
                        int end, MissingLinesScratch& scratch, bool quick) {
  HWY_DYNAMIC_DISPATCH(make_lines)(fields, out, plane, begin, end, scratch, quick);
}

}  // namespace scanline
#endif
