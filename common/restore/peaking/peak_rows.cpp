#include "common/restore/peaking/peak_rows.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/base/simd.h"
#include "common/restore/peaking/halo_limit.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/peaking/peak_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/restore/peaking/integer_peaker-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class V>
HWY_INLINE V core(V value, V coring) {
  return hn::Sub(value, hn::Min(hn::Max(value, hn::Neg(coring)), coring));
}

// Calls job(x, coring) on each vector of a row. The last may overlap the one before.
template <class D, class Job>
HWY_INLINE void along_row(D d, const Corings<hn::TFromD<D>>& corings, int width, const Job& job) {
  constexpr int kLanes = hn::MaxLanes(D());
  const auto first = hn::LoadU(d, corings.from(0));
  for (std::ptrdiff_t x = 0; x < width - kLanes; x += kLanes) {
    job(x, kLanes % kBlockSize == 0 ? first : hn::LoadU(d, corings.from(x)));
  }
  job(width - kLanes, hn::LoadU(d, corings.from(width - kLanes)));
}

// Any circuit, at any depth.
template <class D, class T>
class FloatPeaker {
  using V = hn::Vec<D>;

 public:
  FloatPeaker(const PeakKernel& kernel, int depth)
      : kernel_(kernel),
        top_((1 << depth) - 1),
        across_(kernel, 0, top_, 1),
        down_(kernel, 1, top_, 1) {}

  // `row` is a copy with margins, of line `number`; line(k) is the row k lines below.
  template <class Line>
  void run(const T* row, int number, const Line& line, T* HWY_RESTRICT out, int width) const {
    const D d;
    const auto beside = [&](int k) { return row + k; };
    const Sum band = place(kernel_.band, beside);
    const Sum across = place(kernel_.gain_across > 0 ? kernel_.across : TapPairs{}, beside);
    const Sum down = place(kernel_.gain_down > 0 ? kernel_.down : TapPairs{}, line);
    const V coring_down = hn::Set(d, *down_.from(number));
    along_row(d, across_, width, [&](std::ptrdiff_t x, V coring) HWY_ATTR {
      const V centre = load(row + x);
      V y =
          kernel_.pedestal ? hn::Set(d, *kernel_.pedestal) : hn::Sub(centre, sum(band, x, centre));
      y = hn::MulAdd(core(sum(across, x, centre), coring), hn::Set(d, kernel_.gain_across), y);
      y = hn::MulAdd(core(sum(down, x, centre), coring_down), hn::Set(d, kernel_.gain_down), y);
      const hn::Rebind<T, D> narrow;
      hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(hn::Min(y, hn::Set(d, top_)))), narrow,
                 out + x);
    });
  }

 private:
  struct Pair {
    const T* before;
    const T* after;
    float even;
    float odd;
  };
  struct Sum {
    std::array<Pair, TapPairs::kMaxPairs> pairs;
    int count = 0;
  };

  template <class Source>
  static Sum place(const TapPairs& taps, const Source& source) {
    Sum sum;
    for (const auto& [distance, even, odd] : taps.pairs()) {
      sum.pairs[sum.count++] = {source(-distance), source(distance), even, odd};
    }
    return sum;
  }

  static HWY_INLINE V load(const T* from) {
    const auto samples = hn::LoadU(hn::Rebind<T, D>(), from);
    return hn::ConvertTo(D(), hn::PromoteTo(hn::RebindToSigned<D>(), samples));
  }

  static HWY_INLINE V sum(const Sum& taps, std::ptrdiff_t x, V centre) {
    const D d;
    V total = hn::Zero(d);
    for (int k = 0; k < taps.count; ++k) {
      const Pair& pair = taps.pairs[k];
      const V a = load(pair.before + x);
      const V c = load(pair.after + x);
      const V bend = hn::Sub(hn::Add(centre, centre), hn::Add(a, c));
      total = hn::MulAdd(hn::Sub(c, a), hn::Set(d, pair.odd),
                         hn::MulAdd(bend, hn::Set(d, pair.even), total));
    }
    return total;
  }

  const PeakKernel& kernel_;
  float top_;
  Corings<float> across_;
  Corings<float> down_;
};

template <class Peaker, class T>
void run_band(const PeakKernel& kernel, Plane<const T> in, Plane<T> out, const PeakBand& band,
              PlaneBuffer<uint16_t>& scratch) {
  const int margin = std::max({kernel.band.reach(), kernel.across.reach(), 4 * kernel.halo_across});
  scratch.resize(in.width, 1, margin);
  T* row = reinterpret_cast<T*>(scratch.row(0));
  const Peaker peaker(kernel, band.depth);
  const uint16_t share = halo_share(kernel.halo);
  for (int y = band.begin; y < band.end; ++y) {
    std::copy_n(in.row(y), in.width, row);
    extend_row(row, in.width, margin);
    const auto line = [&](int k) {
      return band.interlaced ? in.row_in_field(y + 2 * k) : in.clamped_row(y + k);
    };
    peaker.run(row, band.interlaced ? y / 2 : y, line, out.row(y), in.width);
    if (kernel.halo == 0) continue;
    const auto around = [&](int times) -> std::array<const T*, 4> {
      const int across = times * kernel.halo_across;
      return {row - across, row + across, line(-times * kernel.halo_down),
              line(times * kernel.halo_down)};
    };
    limit_halo(HaloRows<T>{row, around(1), around(2), around(4)}, share, (1 << band.depth) - 1,
               out.row(y), in.width);
  }
}

template <class T>
void run_any(const PeakKernel& kernel, Plane<const T> in, Plane<T> out, const PeakBand& band,
             PlaneBuffer<uint16_t>& scratch) {
  const bool integers = band.depth <= kIntegerDepth && kernel.band.pairs().empty() &&
                        !kernel.pedestal && suits_integers(kernel.across) &&
                        (kernel.gain_down == 0 || suits_integers(kernel.down));
  if (in.width < kShorts) {
    run_band<FloatPeaker<hn::CappedTag<float, 1>, T>>(kernel, in, out, band, scratch);
  } else if (!integers || in.width < kVectorBytes) {
    run_band<FloatPeaker<hn::ScalableTag<float>, T>>(kernel, in, out, band, scratch);
  } else if (kernel.across.pairs().size() > 1 || kernel.down.pairs().size() > 1) {
    run_band<IntegerPeaker<T, kMaxIntegerPairs>>(kernel, in, out, band, scratch);
  } else {
    run_band<IntegerPeaker<T, 1>>(kernel, in, out, band, scratch);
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
