#include "common/restore/scaling/scaler.h"

namespace scanline::scaling {
namespace {

constexpr int kWhole = 2;  // In place of a field's parity.
// Under this ratio, the resampler would filter away most of what the doubler adds.
constexpr double kMinDoubledRatio = 1.2;
// From standard definition up, colour is finer than the eye can follow, and only resampled.
constexpr int kMaxDoubledColour = 400;  // Rows of the picture.
constexpr int kWidenedRows = 64;

Axis in_field(const Axis& down, int parity) {
  const auto rows = [&](int height) { return (height + 1 - parity) / 2; };
  const double in_frame = down.first + parity * down.step;
  return {rows(down.in), rows(down.out), (in_frame - 0.5 - parity) / 2 + 0.5, down.step};
}

}  // namespace

void Scaler::configure(const Raster& in, const Raster& out, Method method) {
  if (in == in_ && out == out_ && method == method_) return;
  in_ = in;
  out_ = out;
  method_ = method;
  resamplers_ = {};
}

Axis Scaler::axis(int plane, bool down) const {
  const auto size = [&](const Raster& raster, int p) {
    return down ? raster.format.plane_height(p) : raster.format.plane_width(p);
  };
  const PictureFormat& format = in_.format;
  const int shift = down ? format.chroma_shift_y : format.chroma_shift_x;
  const int covers = format.is_chroma(plane) ? 1 << shift : 1;
  // The middle of the plane's first sample, in luma samples from the edge.
  const auto middle = [&](const Raster& raster) {
    return raster.cosited[down ? 1 : 0] ? 0.5 : covers / 2.0;
  };
  const double step = static_cast<double>(size(in_, 0)) / size(out_, 0);
  return {size(in_, plane), size(out_, plane), (middle(out_) * step - middle(in_)) / covers + 0.5,
          step};
}

bool Scaler::doubles(int plane) const {
  if (in_.format.is_chroma(plane) && in_.format.height > kMaxDoubledColour) return false;
  return method_ == Method::kLearnt && plane < 3 &&
         std::max(axis(0, false).step, axis(0, true).step) * kMinDoubledRatio <= 1;
}

void Scaler::process(const Frame& frame, const Picture& out, const Workers& workers) {
  const int depth = in_.format.depth;
  for (int p = 0; p < in_.format.planes; ++p) {
    const auto resample = [&](int part, const Axis& across, const Axis& down) {
      const auto rows_of = [&](const Picture& picture) {
        return Codes{part == kWhole ? picture.bytes(p) : picture.bytes(p).field(part), depth};
      };
      const Codes from = rows_of(frame.picture);
      words_.resize(across.in, down.in + kTransposedRows, kGatedSlack);
      const bool doubled = across.in > from.width();
      if (doubled) {
        doublers_[in_.format.is_chroma(p) ? 1 : 0].run(from, words_.view(), workers);
      } else {
        workers.bands(down.in, kWidenedRows, [&](int begin, int end, int /*slot*/) {
          widen(from, words_.view(), begin, end);
        });
      }
      std::optional<Resizer>& resampler = resamplers_[p][part];
      if (!resampler) resampler.emplace(across, down, doubled ? Kernel::kCubic : Kernel::kLanczos);
      resampler->run(words_.view(), rows_of(out), scratch_, workers);
    };
    const Axis across = axis(p, false);
    const Axis down = axis(p, true);
    if (frame.interlaced() && std::min(down.in, down.out) > 1) {
      for (const int parity : {0, 1}) resample(parity, across, in_field(down, parity));
    } else if (doubles(p)) {
      resample(kWhole, across.doubled(), down.doubled());
    } else {
      resample(kWhole, across, down);
    }
  }
}

}  // namespace scanline::scaling
