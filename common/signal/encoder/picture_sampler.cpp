#include "common/signal/encoder/picture_sampler.h"

#include "common/engines/taps/colour.h"

namespace scanline {
namespace {

Extent place(int picture_size, int start, int end) {
  const Extent decoded = padded_extent(start, end);
  return picture_size == decoded.size ? decoded : Extent{start, end - start};
}

Triple to_yuv(const Triple& rgb) {
  const double y = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
  return {y, 0.492111 * (rgb[2] - y), 0.877283 * (rgb[0] - y)};
}

}  // namespace

PictureSampler::PictureSampler(const PictureFormat& picture, const CompositeFormat& signal)
    : picture_(picture), first_row_(signal.first_active_row - 1) {
  const Extent columns = place(picture.width, signal.active_start, signal.active_end);
  const Extent rows = place(picture.height, signal.first_active_row, signal.end_active_row);
  for (int p = 0; p < picture.colour_planes(); ++p) {
    // Subsampled colour is sited with the left pixel, and between the rows.
    const double x_factor = picture.is_chroma(p) ? 1 << picture.chroma_shift_x : 1;
    const double y_factor = picture.is_chroma(p) ? 1 << picture.chroma_shift_y : 1;
    const double x_step = 1.0 * picture.width / columns.size;
    components_[p].across =
        Resampler({picture.plane_width(p), signal.width,
                   ((0.5 - columns.start) * x_step - 0.5) / x_factor, x_step / x_factor});

    const int height = picture.plane_height(p);
    const int count = signal.end_active_row - first_row_;
    const double step = picture.height / y_factor / rows.size;
    const double first = (first_row_ + 0.5 - rows.start) * step - 0.5;
    components_[p].down[0] = Resampler({height, count, first, step});
    for (const int parity : {0, 1}) {
      components_[p].down[1 + parity] = Resampler(
          {std::max(1, (height + 1 - parity) / 2), count, (first - parity) / 2, step / 2, step});
    }

    Triple unit{};
    unit[p] = 1;
    const Triple column = to_yuv(rgb_from_planes(picture) * unit);
    for (int c = 0; c < 3; ++c) matrix_[c][p] = column[c];
  }
}

void PictureSampler::sample(const FieldSource& source, int frame_row, const Plane<float>& yuv,
                            Scratch& scratch) const {
  scratch.source.resize(picture_.width, 2);
  scratch.components.resize(yuv.width, 3);
  float* sum = scratch.source.row(0);
  float* term = scratch.source.row(1);
  const int index = frame_row - first_row_ - (source.lowered ? 1 : 0);
  const int planes = picture_.colour_planes();

  for (int p = 0; p < planes; ++p) {
    const Resampler& down = components_[p].down[1 + source.parity];
    const Scale scale = unit_scale(picture_, p);
    with_sample_type(picture_, [&]<class T>(T) {
      Plane<const T> plane = source.picture->plane<const T>(p);
      if (source.parity >= 0) plane = plane.field(source.parity);
      const std::span<const float> weights = down.weights(index);
      load_row(sum, plane.row(down.start(index)), plane.width,
               {scale.gain * weights[0], scale.offset});
      for (size_t k = 1; k < weights.size(); ++k) {
        load_row(term, plane.row(down.start(index) + k), plane.width);
        mix_rows(sum, {{sum, 1}, {term, scale.gain * weights[k]}}, plane.width);
      }
    });
    components_[p].across.resample(scratch.components.row(p), sum);
  }
  for (int c = 0; c < 3; ++c) {
    std::array<Tap<float>, 3> taps{};
    for (int p = 0; p < planes; ++p) taps[p] = {scratch.components.row(p), matrix_[c][p]};
    mix_rows(yuv.row(c), std::span(taps).first(planes), yuv.width);
  }
}

}  // namespace scanline
