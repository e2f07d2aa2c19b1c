#include "common/restore/fields/still_grouper.h"

#include <cmath>

#include "common/engines/taps/design.h"
#include "common/engines/taps/rows.h"

namespace scanline {
namespace {

constexpr int kBandRows = 64;
constexpr int kMaxReach = 96;
// A still area keeps its own second field even under this much noise, in 8-bit codes.
constexpr int kStillTolerance = 3;

// A Gaussian that is 6 dB down at `cutoff` cycles a sample.
std::vector<float> gaussian(double cutoff) {
  const double sigma = std::min(0.1874 / cutoff, kMaxReach / 3.0);
  return design_gaussian(sigma, static_cast<int>(std::ceil(3 * sigma)));
}

}  // namespace

// Times -2, -1, 0 and 1 are the fields Y, Z, A and B. Rows of the first field find Z in W at odd
// distances, and rows of the second find A there.
StillGrouper::Formula StillGrouper::formula_of(GroupMethod method, float p, float q) {
  const std::vector<FieldTap> sharpened = {{0, 0, 1 + p}, {0, -2, -p / 2}, {0, 2, -p / 2}};
  switch (method) {
    case GroupMethod::kAperture:
      return {sharpened,
              {{1, 0, 1}, {0, -1, q / 2}, {0, 1, q / 2}, {1, -2, -q / 2}, {1, 2, -q / 2}}};
    case GroupMethod::kInterpolate:
      return {sharpened, {{0, -1, 0.5F}, {0, 1, 0.5F}, {1, 0, q}, {1, -2, -q / 2}, {1, 2, -q / 2}}};
    case GroupMethod::kAverageAbove:
      return {{{{0, 0, 0.5F}, {-1, -1, 0.5F}}, {{-1, 0, 0.5F}, {0, -1, 0.5F}}}};
    case GroupMethod::kAverageBelow:
      return {{{{0, 0, 0.5F}, {-1, 1, 0.5F}}, {{-1, 0, 0.5F}, {0, 1, 0.5F}}}};
    case GroupMethod::kTriangle:
      return {{{{0, 0, 0.5F}, {-1, -1, 0.25F}, {-1, 1, 0.25F}},
               {{-1, 0, 0.5F}, {0, -1, 0.25F}, {0, 1, 0.25F}}}};
    case GroupMethod::kFrameAverage:
      return {{{{0, 0, 0.5F}, {-2, 0, 0.5F}}, {{-1, 0, 1}}}};
    case GroupMethod::kRepeat:
    case GroupMethod::kAdaptive:
      break;
  }
  return {{{{0, 0, 1}}, {{0, -1, 1}}}};
}

void StillGrouper::configure(const GroupParams& params, const PictureFormat& format,
                             double line_time) {
  params_ = params;
  format_ = format;
  formula_ = formula_of(params.method, static_cast<float>(params.p), static_cast<float>(params.q));
  repeat_ = formula_of(GroupMethod::kRepeat, 0, 0);
  const double cutoff = params.bandwidth * line_time / format.width;
  low_pass_ = cutoff > 0 && cutoff < 0.5 ? gaussian(cutoff) : std::vector<float>();
}

template <class T>
void StillGrouper::apply(const Formula& formula, const FieldWindow& fields, int plane, int y,
                         int width, T* out) const {
  std::array<Tap<T>, 5> taps;
  size_t count = 0;
  for (const FieldTap& tap : formula[(y ^ fields.parity()) & 1]) {
    if (tap.weight != 0) taps[count++] = {fields.row<T>(tap.time, plane, y + tap.row), tap.weight};
  }
  mix_rows(out, std::span(taps.data(), count), width, format_.max_code());
}

// out = low(out) + high(in) = in + low(out - in).
template <class T>
void StillGrouper::restore_highs(const T* in, T* out, int width,
                                 PlaneBuffer<float>& scratch) const {
  float* original = scratch.row(0);
  float* change = scratch.row(1);
  float* low = scratch.row(2);
  load_row(original, in, width);
  load_row(change, out, width);
  mix_rows(change, {{change, 1}, {original, -1}}, width);
  extend_row(change, width, kMaxReach);
  filter_row(low, change, low_pass_, width);
  mix_rows(low, {{low, 1}, {original, 1}}, width);
  store_row(out, low, width, format_.max_code());
}

// The first field's line, with the brightness of the processed one: X = Xa + (Y - Ya).
template <class T>
void StillGrouper::repeat_rgb_colour(const FieldWindow& fields, const Picture& out, int y,
                                     PlaneBuffer<float>& scratch) const {
  const int width = format_.width;
  const std::array shares = {format_.kr, 1 - format_.kr - format_.kb, format_.kb};
  float* change = scratch.row(3);
  float* processed = scratch.row(4);
  std::fill_n(change, width, 0.0F);
  for (int p = 0; p < 3; ++p) {
    load_row(scratch.row(p), fields.row<T>(0, p, y - ((y ^ fields.parity()) & 1)), width);
    load_row(processed, out.plane<T>(p).row(y), width);
    mix_rows(change, {{change, 1}, {processed, shares[p]}, {scratch.row(p), -shares[p]}}, width);
  }
  for (int p = 0; p < 3; ++p) {
    mix_rows(processed, {{scratch.row(p), 1}, {change, 1}}, width);
    store_row(out.plane<T>(p).row(y), processed, width, format_.max_code());
  }
}

void StillGrouper::process(const FrameWindow& frames, const Picture& out, const Workers& workers) {
  const FieldWindow fields(frames, 0);
  const bool adaptive = params_.method == GroupMethod::kAdaptive;
  if (adaptive) weaver_.process(frames, 0, {.still_tolerance = kStillTolerance}, out, workers);
  if (adaptive && low_pass_.empty() && !params_.repeats_chroma()) return;

  scratch_.fit(workers);
  for (int slot = 0; slot < workers.threads(); ++slot)
    scratch_[slot].resize(format_.width, 5, kMaxReach);
  with_sample_type(format_, [&]<class T>(T) {
    for_plane_bands(format_, kBandRows, workers, [&](int p, int begin, int end, int slot) {
      const Plane<T> plane = out.plane<T>(p);
      const bool repeated = format_.is_chroma(p) && params_.repeats_chroma();
      for (int y = begin; y < end; ++y) {
        if (repeated || !adaptive)
          apply(repeated ? repeat_ : formula_, fields, p, y, plane.width, plane.row(y));
        if (!low_pass_.empty() && !format_.is_chroma(p) && p < 3) {
          restore_highs(fields.row<T>((y ^ fields.parity()) & 1, p, y), plane.row(y), plane.width,
                        scratch_[slot]);
        }
      }
    });
    if (format_.model != ColourModel::kRgb || !params_.repeats_chroma()) return;
    workers.bands(format_.height, kBandRows, [&](int begin, int end, int slot) {
      for (int y = begin; y < end; ++y) repeat_rgb_colour<T>(fields, out, y, scratch_[slot]);
    });
  });
}

}  // namespace scanline
