#include "common/peaking/peak_rows.h"

#include <cmath>

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/peaking/peak_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kIntegerPairs = 2;  // Always this many, so that the loop over them unrolls.

// Lanes are floats, or 16-bit integers for up to 10-bit samples. Those hold differences with
// `fine_` bits below the code, and the output with `coarse_`, which leaves room for the gain.
template <class D, class T>
class RowPeaker {
  using Lane = hn::TFromD<D>;
  using V = hn::Vec<D>;
  static constexpr bool kFloat = std::is_same_v<Lane, float>;

  struct Pair {
    const T* before;
    const T* after;
    Lane even;
    Lane odd;
  };
  struct Sum {
    std::array<Pair, kFloat ? TapPairs::kMost : kIntegerPairs> pairs;
    int count = 0;
  };
  using Rows = std::array<const T*, 2>;
  struct Neighbours {
    Rows near;
    Rows far;
  };
  struct Range {
    V low;
    V high;

    HWY_INLINE Range with(const Range& other) const {
      return {hn::Min(low, other.low), hn::Max(high, other.high)};
    }
    HWY_INLINE V excess(V value) const {
      return hn::Max(hn::Sub(value, high), hn::Sub(low, value));
    }
  };

 public:
  RowPeaker(const PeakKernel& kernel, int depth) : kernel_(kernel), top_((1 << depth) - 1) {
    if constexpr (!kFloat) {
      const float gain = std::max(kernel.gain_across, kernel.gain_down);
      fine_ = 14 - depth;
      coarse_ = fine_ - (gain < 1 ? 0 : gain < 2 ? 1 : gain < 4 ? 2 : 3);
    }
  }

  // `row` is a copy with margins; line(k) is the row k lines below.
  template <class Line>
  void run(const T* row, const Line& line, T* HWY_RESTRICT out, int width) const {
    const D d;
    const auto beside = [&](int k) { return row + k; };
    const Sum band = place(kernel_.band, beside);
    const Sum across = place(kernel_.gain_across > 0 ? kernel_.across : TapPairs{}, beside);
    const Sum down = place(kernel_.gain_down > 0 ? kernel_.down : TapPairs{}, line);
    const Neighbours beside_x = neighbours(kernel_.halo_across, beside);
    const Neighbours above_x = neighbours(kernel_.halo_down, line);
    const float to_coarse = 1.0F / static_cast<float>(1 << (fine_ - coarse_));
    const V gain_across = hn::Set(d, factor(kernel_.gain_across * to_coarse));
    const V gain_down = hn::Set(d, factor(kernel_.gain_down * to_coarse));
    const V coring =
        hn::Set(d, static_cast<Lane>(std::min<float>(kernel_.coring, top_) * (1 << fine_)));
    const V halo = hn::Set(d, factor(kernel_.halo));
    const bool limited = kernel_.halo > 0;
    const V to_fine = hn::Set(d, static_cast<Lane>(1 << fine_));
    const V to_output = hn::Set(d, static_cast<Lane>(1 << coarse_));
    const V to_codes = hn::Set(d, factor(1.0F / static_cast<float>(1 << coarse_)));
    const V top = hn::Set(d, static_cast<Lane>(top_));

    const auto lanes = static_cast<int>(hn::Lanes(d));
    for (int next = 0; next < width; next += lanes) {
      const int x = std::min(next, width - lanes);  // The last vector may overlap the one before.
      const V centre = load(row + x);
      const V twice = hn::Add(centre, centre);
      V y = hn::Mul(centre, to_output);
      if constexpr (kFloat) {
        y = kernel_.pedestal ? hn::Set(d, *kernel_.pedestal)
                             : hn::Sub(y, sum(band, x, twice, to_fine));
      }
      const V lift = add(scale(core(sum(across, x, twice, to_fine), coring), gain_across),
                         scale(core(sum(down, x, twice, to_fine), coring), gain_down));
      y = add(y, lift);
      if (limited) {
        const Range near = range_of(beside_x.near, x).with(range_of(above_x.near, x));
        const V low = hn::Mul(hn::Min(near.low, centre), to_output);
        const V high = hn::Mul(hn::Max(near.high, centre), to_output);
        const V ridge = hn::Max(range_of(beside_x.far, x).excess(centre),
                                range_of(above_x.far, x).excess(centre));
        const V room =
            add(scale(hn::Sub(high, low), halo), hn::Mul(hn::Max(ridge, hn::Zero(d)), to_output));
        y = hn::Min(hn::Max(y, hn::Sub(low, room)), add(high, room));
      }
      store(hn::Min(scale(y, to_codes), top), out + x);
    }
  }

 private:
  static Lane factor(float value) {
    if constexpr (kFloat) return value;
    return static_cast<Lane>(std::clamp(std::lrint(value * 32768), -32767L, 32767L));
  }

  template <class Source>
  static Sum place(const TapPairs& taps, const Source& source) {
    Sum sum;
    std::fill_n(sum.pairs.begin(), kIntegerPairs, Pair{source(0), source(0), 0, 0});
    for (const auto& [distance, even, odd] : taps.pairs()) {
      sum.pairs[sum.count++] = {source(-distance), source(distance), factor(even), factor(odd)};
    }
    return sum;
  }

  template <class Source>
  static Neighbours neighbours(int distance, const Source& source) {
    return {{source(-distance), source(distance)}, {source(-2 * distance), source(2 * distance)}};
  }
  static HWY_INLINE Range range_of(const Rows& rows, int x) {
    const V a = load(rows[0] + x);
    const V c = load(rows[1] + x);
    return {hn::Min(a, c), hn::Max(a, c)};
  }

  static HWY_INLINE V load(const T* from) {
    const auto samples = hn::LoadU(hn::Rebind<T, D>(), from);
    if constexpr (kFloat) {
      return hn::ConvertTo(D(), hn::PromoteTo(hn::RebindToSigned<D>(), samples));
    } else if constexpr (sizeof(T) == 1) {
      return hn::PromoteTo(D(), samples);
    } else {
      return hn::BitCast(D(), samples);
    }
  }
  static HWY_INLINE void store(V value, T* to) {
    const hn::Rebind<T, D> narrow;
    if constexpr (kFloat) {
      hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(value)), narrow, to);
    } else if constexpr (sizeof(T) == 1) {
      hn::StoreU(hn::DemoteTo(narrow, value), narrow, to);
    } else {
      hn::StoreU(hn::BitCast(narrow, hn::Max(value, hn::Zero(D()))), narrow, to);
    }
  }
  static HWY_INLINE V scale(V value, V by) {
    if constexpr (kFloat) {
      return hn::Mul(value, by);
    } else {
      return hn::MulFixedPoint15(value, by);
    }
  }
  static HWY_INLINE V add(V a, V b) {
    if constexpr (kFloat) {
      return hn::Add(a, b);
    } else {
      return hn::SaturatedAdd(a, b);
    }
  }
  static HWY_INLINE V core(V value, V coring) {
    return hn::Sub(value, hn::Min(hn::Max(value, hn::Neg(coring)), coring));
  }

  static HWY_INLINE V sum(const Sum& taps, int x, V twice, V to_fine) {
    const D d;
    V total = hn::Zero(d);
    for (int k = 0; k < (kFloat ? taps.count : kIntegerPairs); ++k) {
      const Pair& pair = taps.pairs[k];
      const V a = load(pair.before + x);
      const V c = load(pair.after + x);
      const V bend = hn::Mul(hn::Sub(twice, hn::Add(a, c)), to_fine);
      total = hn::Add(total, scale(bend, hn::Set(d, pair.even)));
      if constexpr (kFloat) total = hn::MulAdd(hn::Sub(c, a), hn::Set(d, pair.odd), total);
    }
    return total;
  }

  const PeakKernel& kernel_;
  int top_;
  int fine_ = 0;
  int coarse_ = 0;
};

template <class D, class T>
void run_band(const PeakKernel& kernel, Plane<const T> in, Plane<T> out, const PeakBand& band,
              PlaneBuffer<uint16_t>& scratch) {
  const int margin = std::max({kernel.band.reach(), kernel.across.reach(), 2 * kernel.halo_across});
  scratch.resize(in.width, 1, margin);
  T* row = reinterpret_cast<T*>(scratch.row(0));
  const RowPeaker<D, T> peaker(kernel, band.depth);
  for (int y = band.begin; y < band.end; ++y) {
    std::copy_n(in.row(y), in.width, row);
    extend_row(row, in.width, margin);
    const auto line = [&](int k) {
      return band.interlaced ? in.row_in_field(y + 2 * k) : in.clamped_row(y + k);
    };
    peaker.run(row, line, out.row(y), in.width);
  }
}

// Integers serve the usual case: three taps, evenly weighted, and few enough to round well.
bool suits_integers(const PeakKernel& kernel, int depth) {
  const auto simple = [](const TapPairs& taps) {
    return taps.pairs().size() <= kIntegerPairs &&
           std::ranges::all_of(taps.pairs(), [](const TapPair& pair) { return pair.odd == 0; });
  };
  return depth <= 10 && kernel.band.pairs().empty() && !kernel.pedestal && simple(kernel.across) &&
         simple(kernel.down);
}

template <class T>
void run_any(const PeakKernel& kernel, Plane<const T> in, Plane<T> out, const PeakBand& band,
             PlaneBuffer<uint16_t>& scratch) {
  using Words = hn::ScalableTag<int16_t>;
  if (in.width < static_cast<int>(hn::Lanes(Words()))) {
    run_band<hn::CappedTag<float, 1>>(kernel, in, out, band, scratch);
  } else if (suits_integers(kernel, band.depth)) {
    run_band<Words>(kernel, in, out, band, scratch);
  } else {
    run_band<hn::ScalableTag<float>>(kernel, in, out, band, scratch);
  }
}

}  // namespace

void peak_bytes(const PeakKernel& kernel, Plane<const uint8_t> in, Plane<uint8_t> out,
                const PeakBand& band, PlaneBuffer<uint16_t>& scratch) {
  run_any(kernel, in, out, band, scratch);
}

void peak_words(const PeakKernel& kernel, Plane<const uint16_t> in, Plane<uint16_t> out,
                const PeakBand& band, PlaneBuffer<uint16_t>& scratch) {
  run_any(kernel, in, out, band, scratch);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(peak_bytes);
HWY_EXPORT(peak_words);

void peak_rows(const PeakKernel& kernel, Plane<const uint8_t> in, Plane<uint8_t> out,
               const PeakBand& band, PlaneBuffer<uint16_t>& scratch) {
  HWY_DYNAMIC_DISPATCH(peak_bytes)(kernel, in, out, band, scratch);
}

void peak_rows(const PeakKernel& kernel, Plane<const uint16_t> in, Plane<uint16_t> out,
               const PeakBand& band, PlaneBuffer<uint16_t>& scratch) {
  HWY_DYNAMIC_DISPATCH(peak_words)(kernel, in, out, band, scratch);
}

}  // namespace scanline
#endif
