// Makes the sources of focus_rows.h, each row when it is first asked for. Compiled once for each
// target.
#if defined(SCANLINE_COLOUR_SOURCES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANLINE_COLOUR_SOURCES_INL
#undef SCANLINE_COLOUR_SOURCES_INL
#else
#define SCANLINE_COLOUR_SOURCES_INL
#endif

#include <utility>

#include "common/engines/gated/codes-inl.h"
#include "common/restore/colour/focus_rows.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

class ColourSources {
  using Rows = Plane<int16_t>;
  using Floats = Like<float, Shorts>;
  static constexpr int kFloats = kShorts / 2;

  enum Line { kLuma, kHalved, kSpare, kAcrossLine, kDownLine, kLines };
  enum Band { kSmooth, kHighs, kMids, kDownHighs, kBands };
  static constexpr int kSums = 3;  // Of luma with Cb, with Cr and with itself.

 public:
  ColourSources(const colour::FocusJob& job, colour::FocusScratch& scratch)
      : job_(job),
        scratch_(scratch),
        width_(job.format.plane_width(1)),
        height_(job.in[1].height),
        pairs_(divide_up(width_, 2)) {
    if (std::exchange(scratch.pass, job.pass) == job.pass) return;
    scratch.lines.resize(job.format.width, kLines, 2 * kGatedSlack);
    scratch.sums.resize(pairs_, 2 * kSums, kGatedSlack);
    scratch.read.start(width_, 3);
    scratch.moved.start(width_, 2);
    scratch.bands.start(width_, kBands);
    scratch.products.start(pairs_, kSums);
    scratch.terms.start(width_, 2 * colour::kColourSources);
    for (const int axis : {0, 1}) {
      std::fill_n(line(kAcrossLine + axis) - kGatedSlack, width_ + 2 * kGatedSlack,
                  job.kernels.levels[axis]);
    }
  }

  const int16_t* source(int plane, int index, int y) {
    if (index == colour::kOwn) return moved(y).row(plane);
    if (index >= colour::kSmearAcross) return line(kAcrossLine + index - colour::kSmearAcross);
    if (index == colour::kHighs) return bands(y).row(kHighs);
    return terms(y).row(plane * colour::kColourSources + index);
  }

  // Cb and Cr as they came, then luma at their pitch.
  Rows read(int y) {
    y = std::clamp(y, 0, height_ - 1);
    return scratch_.read.at(y, [&](Rows rows) HWY_ATTR {
      for (const int p : {0, 1}) read_signed(p + 1, y, rows.row(p));
      if (job_.strength > 0) read_guide(y, rows.row(2));
    });
  }

 private:
  int16_t* line(int index) const { return scratch_.lines.row(index); }

  void read_signed(int plane, int y, int16_t* out) const {
    const int width = job_.format.plane_width(plane);
    read_words(job_.in[plane].clamped_row(y), width, job_.format.depth,
               [out](std::ptrdiff_t x, Shorts words)
                   HWY_ATTR { store(signed_of(words), out + x); });
    extend<2 * kGatedReach>(out, width);
  }

  // Colour is co-sited along the line, and lies between its rows.
  void read_guide(int y, int16_t* out) const {
    const PictureFormat& format = job_.format;
    int width = format.width;
    int16_t* luma = format.chroma_shift_x == 0 ? out : line(kLuma);
    read_signed(0, y << format.chroma_shift_y, luma);
    if (format.chroma_shift_y > 0) {
      const int16_t* next = line(kSpare);
      read_signed(0, 2 * y + 1, line(kSpare));
      for (std::ptrdiff_t x = 0; x < width; x += kShorts)
        store((load(luma + x) + load(next + x)) >> 1, luma + x);
      extend(luma, width);
    }
    for (int left = format.chroma_shift_x; left > 0; --left) {
      int16_t* half = left == 1 ? out : line(kHalved);
      width = divide_up(width, 2);
      const auto triangle = [](const int16_t* at) HWY_ATTR {
        return pair_products(load(at - 1) + load(at), all(1)) >> 2;
      };
      for (std::ptrdiff_t x = 0; x < width; x += kShorts)
        store(in_order(pack(triangle(luma + 2 * x), triangle(luma + 2 * x + kShorts))), half + x);
      extend(luma = half, width);
    }
  }

  // out = the middle + the sum of weight (tap - the middle), which leaves a flat area exact.
  template <class Tap>
  void interpolate(const colour::Cubic& cubic, const Tap& tap, int16_t* out) const {
    const int16_t* taps[4] = {tap(-1), tap(0), tap(1), tap(2)};
    const Shorts weights[3] = {all(cubic.weights[0]), all(cubic.weights[1]), all(cubic.weights[2])};
    for (std::ptrdiff_t x = 0, width = width_; x < width; x += kShorts) {
      const Shorts middle = load(taps[1] + x);
      const Shorts sum = middle + rounded_product(load(taps[0] + x) - middle, weights[0]) +
                         rounded_product(load(taps[2] + x) - middle, weights[1]) +
                         rounded_product(load(taps[3] + x) - middle, weights[2]);
      store(smaller(larger(sum, all(-8192)), all(8191)), out + x);
    }
    extend<2 * kGatedReach>(out, width_);
  }

  // take(x, middle, what the blur adds to it). The taps are pair(distance).
  template <class Pair, class Take>
  void blur(const colour::Gaussian& kernel, const Pair& pair, const Take& take) const {
    constexpr int kRun = 4;  // Vectors that share the loop over the taps.
    const int16_t* middle = pair(0).first;
    std::array<std::pair<const int16_t*, const int16_t*>, colour::Gaussian::kMaxReach> taps;
    for (int i = 0; i < kernel.reach; ++i) taps[i] = pair(i + 1);
    for (std::ptrdiff_t x = 0, width = width_; x < width; x += kRun * kShorts) {
      Shorts twice[kRun];
      Shorts sums[kRun] = {};
      SCANLINE_UNROLL
      for (int v = 0; v < kRun; ++v) twice[v] = load(middle + x + v * kShorts) * 2;
      for (int i = 0; i < kernel.reach; ++i) {
        const Shorts weight = all(kernel.weights[i]);
        SCANLINE_UNROLL
        for (int v = 0; v < kRun; ++v) {
          const std::ptrdiff_t at = x + v * kShorts;
          sums[v] += rounded_product(
              load(taps[i].first + at) + load(taps[i].second + at) - twice[v], weight);
        }
      }
      SCANLINE_UNROLL
      for (int v = 0; v < kRun; ++v) take(x + v * kShorts, twice[v] >> 1, sums[v]);
    }
  }

  template <class Take>
  void blur_along(const int16_t* row, const Take& take) const {
    blur(
        job_.kernels.smear[0], [row](int i) { return std::pair(row - i, row + i); }, take);
  }

  Rows moved(int y) {
    y = std::clamp(y, 0, height_ - 1);
    return scratch_.moved.at(y, [&](Rows rows) HWY_ATTR {
      const auto& [across, down] = job_.kernels.shift;
      for (int i = -1; i <= 2; ++i) read(y + down.whole + i);  // Reading uses the spare line too.
      for (const int p : {0, 1}) {
        int16_t* spare = line(kSpare);
        interpolate(
            down, [&](int i) HWY_ATTR { return read(y + down.whole + i).row(p); }, spare);
        interpolate(
            across, [&](int i) { return spare + across.whole + i; }, rows.row(p));
      }
    });
  }

  // The bands are four times their size, to suit a slope in 1/8192.
  Rows bands(int y) {
    y = std::clamp(y, 0, height_ - 1);
    return scratch_.bands.at(y, [&](Rows rows) HWY_ATTR {
      const auto raised = [](Shorts band)
                              HWY_ATTR { return smaller(larger(band, all(-8191)), all(8191)) * 4; };
      const auto pair = [&](int i) HWY_ATTR {
        return std::pair<const int16_t*, const int16_t*>(read(y - i).row(2), read(y + i).row(2));
      };
      int16_t* spare = line(kSpare);
      blur(job_.kernels.smear[1], pair, [=](std::ptrdiff_t x, Shorts own, Shorts more) HWY_ATTR {
        store(own + more, spare + x);
        store(raised(-more), rows.row(kDownHighs) + x);
      });
      extend(spare, width_);
      const int16_t* guide = pair(0).first;
      blur_along(spare, [=](std::ptrdiff_t x, Shorts own, Shorts more) HWY_ATTR {
        store(own + more, rows.row(kSmooth) + x);
        store(raised(load(guide + x) - own - more), rows.row(kHighs) + x);
      });
      for (const int band : {kSmooth, kHighs}) extend(rows.row(band), width_);
      blur_along(rows.row(kSmooth), [=](std::ptrdiff_t x, Shorts /*own*/, Shorts more)
                                        HWY_ATTR { store(raised(-more), rows.row(kMids) + x); });
    });
  }

  // A plane's gradient in one row.
  struct Gradient {
    const int16_t* above;
    const int16_t* own;
    const int16_t* below;
    std::ptrdiff_t reach;

    HWY_INLINE Shorts across(std::ptrdiff_t x) const {
      return load(own + x + reach) - load(own + x - reach);
    }
    HWY_INLINE Shorts down(std::ptrdiff_t x) const { return load(below + x) - load(above + x); }
  };

  // Of Cb, Cr, or for 2 the smeared luma.
  Gradient gradient(int plane, int y) {
    const auto row = [&](int at) HWY_ATTR {
      return plane == 2 ? bands(at).row(kSmooth) : moved(at).row(plane);
    };
    return {row(y - 1), row(y), row(y + 1), job_.kernels.baseline};
  }

  // Each is of two samples side by side.
  Plane<float> products(int y) {
    y = std::clamp(y, 0, height_ - 1);
    return scratch_.products.at(y, [&](Plane<float> rows) HWY_ATTR {
      const Gradient planes[kSums] = {gradient(0, y), gradient(1, y), gradient(2, y)};
      for (std::ptrdiff_t x = 0, width = width_; x < width; x += kShorts) {
        const Shorts across = planes[2].across(x);
        const Shorts down = planes[2].down(x);
        SCANLINE_UNROLL
        for (int p = 0; p < kSums; ++p) {
          const Ints sum =
              pair_products(planes[p].across(x), across) + pair_products(planes[p].down(x), down);
          store(__builtin_convertvector(sum, Floats), rows.row(p) + x / 2);
        }
      }
    });
  }

  // Down the windows: three rows for the small one, and five of the nine for the large.
  Plane<float> sum_down(int y) {
    const Plane<float> sums = scratch_.sums.view();
    const float* rows[7];
    int count = 0;
    for (const int offset : {-4, -2, -1, 0, 1, 2, 4}) rows[count++] = products(y + offset).data;
    const std::ptrdiff_t pitch = products(y).stride;
    for (int p = 0; p < kSums; ++p) {
      for (std::ptrdiff_t x = 0, pairs = pairs_; x < pairs; x += kFloats) {
        const auto at = [&](int i) HWY_ATTR { return load<Floats>(rows[i] + p * pitch + x); };
        const Floats near = at(2) + at(3) + at(4);
        store(near, sums.row(p) + x);
        store(near + (at(1) + at(5)) + (at(0) + at(6)), sums.row(kSums + p) + x);
      }
      for (const int index : {p, kSums + p}) extend_row(sums.row(index), pairs_, kFarReach);
    }
    return sums;
  }

  Rows terms(int y) {
    y = std::clamp(y, 0, height_ - 1);
    return scratch_.terms.at(y, [&](Rows rows) HWY_ATTR {
      const Plane<float> sums = sum_down(y);
      const Rows luma = bands(y);
      const Gradient planes[kSums] = {gradient(0, y), gradient(1, y), gradient(2, y)};
      for (std::ptrdiff_t x = 0, width = width_; x < width; x += kShorts) {
        const auto window = [&](int index, bool far) HWY_ATTR {
          const float* middle = sums.row(index + (far ? kSums : 0)) + x / 2;
          const auto at = [&](int i) HWY_ATTR { return load<Floats>(middle + i); };
          const Floats near = at(-1) + at(0) + at(1);
          return far ? near + (at(-2) + at(2)) + (at(-kFarReach) + at(kFarReach)) : near;
        };
        const Floats scales[2] = {8192 / (window(2, false) + 18 * kFloor),
                                  8192 / (window(2, true) + 98 * kFloor)};
        SCANLINE_UNROLL
        for (int p = 0; p < 2; ++p) {
          const auto put = [&](int source, Shorts values) HWY_ATTR {
            store(values, rows.row(p * colour::kColourSources + source) + x);
          };
          SCANLINE_UNROLL
          for (int far = 0; far < 2; ++far) {
            const Ints ratio = __builtin_convertvector(window(p, far != 0) * scales[far], Ints);
            const Shorts held = larger(pack(ratio, ratio), all(-INT16_MAX));
            const Shorts slope = zip_first(held, held);
            put(colour::kNearHighs + far, rounded_product(slope, load(luma.row(kHighs) + x)));
            put(colour::kNearMids + far, rounded_product(slope, load(luma.row(kMids) + x)));
            put(colour::kNearDown + far, rounded_product(slope, load(luma.row(kDownHighs) + x)));
            if (far != 0) continue;
            const auto misfit = [&](Shorts own, Shorts guide) HWY_ATTR {
              return magnitude((own >> 2) - rounded_product(slope, guide));
            };
            put(colour::kMisfit, add_saturated(misfit(planes[p].across(x), planes[2].across(x)),
                                               misfit(planes[p].down(x), planes[2].down(x))));
          }
        }
      }
      for (const int p : {0, 1}) {
        const Rows own = rows.from_row(p * colour::kColourSources);
        blur_along(planes[p].own, [=](std::ptrdiff_t x, Shorts middle, Shorts more) HWY_ATTR {
          store(middle * 2, own.row(colour::kTwice) + x);
          store(-more, own.row(colour::kSharpened) + x);
        });
        for (int i = colour::kTwice; i < colour::kColourSources; ++i) extend(own.row(i), width_);
      }
    });
  }

  static constexpr int kFarReach = 4;  // In pairs of samples.
  // Luma's gradient explains nothing until it is well over this, which is a code and a half
  // squared.
  static constexpr float kFloor = 2.25F * kSignedCode * kSignedCode;

  const colour::FocusJob& job_;
  colour::FocusScratch& scratch_;
  int width_;
  int height_;
  int pairs_;
};

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
