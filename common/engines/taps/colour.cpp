#include "common/engines/taps/colour.h"

#include <cmath>
#include <numbers>

namespace scanline {
namespace {

constexpr int kMargin = 4;

bool counts(double weight) { return std::abs(weight) > 1e-9; }

// out = sum(weights[i] rows[i]) over the first `count`, skipping weights of zero.
template <class Rows>
void mix_weighted(float* out, const Triple& weights, const Rows& rows, int count, int width) {
  std::array<Tap<float>, 3> taps{};
  size_t used = 0;
  for (int i = 0; i < count; ++i) {
    if (counts(weights[i])) taps[used++] = {rows[i], static_cast<float>(weights[i])};
  }
  mix_rows(out, std::span(taps).first(used), width);
}

// Linear interpolation. `in` must be readable one sample past its end.
template <int kFactor>
void widen(float* __restrict out, const float* __restrict in, int count) {
  for (int x = 0; x < count; ++x) {
    for (int k = 0; k < kFactor; ++k) {
      out[kFactor * x + k] = in[x] + (in[x + 1] - in[x]) * (static_cast<float>(k) / kFactor);
    }
  }
}

// A triangle, the transpose of widen(). `in` must be readable kFactor samples past both ends.
template <int kFactor>
void narrow(float* __restrict out, const float* __restrict in, int count) {
  for (int x = 0; x < count; ++x) {
    float sum = in[kFactor * x] * kFactor;
    for (int k = 1; k < kFactor; ++k) {
      sum += (in[kFactor * x - k] + in[kFactor * x + k]) * static_cast<float>(kFactor - k);
    }
    out[x] = sum / (kFactor * kFactor);
  }
}

// From every pixel to the colour samples. `row` needs a margin.
void subsample(float* out, float* row, const PictureFormat& format) {
  extend_row(row, format.width, kMargin);
  const int shift = format.chroma_shift_x;
  (shift == 0 ? narrow<1> : shift == 1 ? narrow<2> : narrow<4>)(out, row, format.plane_width(1));
}

// In 4:2:0, the row of colour that covers row y, and the first row that a row of colour covers.
int colour_row(int y, bool interlaced) { return interlaced ? y / 4 * 2 + (y & 1) : y / 2; }
int first_covered(int row, bool interlaced) { return 2 * row - (interlaced ? row & 1 : 0); }

}  // namespace

void load_plane_row(float* out, const Picture& picture, int plane, int y, Scale scale) {
  with_sample_type(picture.format, [&]<class T>(T) {
    load_row(out, picture.plane<const T>(plane).row(y), picture.format.plane_width(plane), scale);
  });
}

void store_plane_row(const Picture& picture, int plane, int y, const float* in, Scale scale) {
  with_sample_type(picture.format, [&]<class T>(T) {
    store_row(picture.plane<T>(plane).row(y), in, picture.format.plane_width(plane),
              picture.format.max_code(), scale);
  });
}

Scale unit_scale(const PictureFormat& format, int plane) {
  const auto step = static_cast<float>(format.code_size());
  const bool chroma = format.is_chroma(plane);
  const float span = format.full_range ? format.max_code() : (chroma ? 224 : 219) * step;
  const float zero = chroma ? 128 * step : format.full_range ? 0 : 16 * step;
  return Scale{span, zero}.inverse();
}

Matrix3 planes_from_rgb(const PictureFormat& format) {
  if (format.model == ColourModel::kRgb) return {};
  const double kr = format.kr;
  const double kb = format.kb;
  const double kg = 1 - kr - kb;
  const double cb = 0.5 / (1 - kb);
  const double cr = 0.5 / (1 - kr);
  return Matrix3::of({kr, kg, kb}, {-kr * cb, -kg * cb, 0.5}, {0.5, -kg * cr, -kb * cr});
}

Matrix3 rgb_from_planes(const PictureFormat& format) {
  return planes_from_rgb(format).inverse().value_or(Matrix3{});
}

Matrix3 colour_adjustment(double gain, double degrees) {
  constexpr double kAspect = 0.877283 * 1.402 / (0.492111 * 1.772);  // V per Cr over U per Cb.
  const double c = gain * std::cos(degrees * std::numbers::pi / 180);
  const double s = gain * std::sin(degrees * std::numbers::pi / 180);
  const Matrix3 turn = Matrix3::of({1, 0, 0}, {0, c, -s * kAspect}, {0, s / kAspect, c});
  return rgb_from_planes({}) * turn * planes_from_rgb({});
}

void RgbReader::start(const Frame& frame, const Matrix3& matrix) {
  frame_ = frame;
  matrix_ = matrix * rgb_from_planes(frame.picture.format);
  rows_.resize(frame.picture.format.width, 5, kMargin);
}

const float* RgbReader::plane_row(int plane, int y) {
  const Picture& picture = frame_.picture;
  const PictureFormat& format = picture.format;
  const Scale scale = unit_scale(format, plane);
  const int width = format.plane_width(plane);
  const int shift = format.is_chroma(plane) ? format.chroma_shift_x : 0;
  float* out = rows_.row(plane);
  float* row = shift > 0 ? rows_.row(3) : out;

  if (format.is_chroma(plane) && format.chroma_shift_y > 0) {
    const bool woven = frame_.interlaced();
    const int height = format.plane_height(plane);
    const int near = colour_row(y, woven);
    const int far = near + (y == first_covered(near, woven) ? -1 : 1) * (woven ? 2 : 1);
    const auto inside = [&](int at) {
      return woven ? clamp_in_field(at, height) : std::clamp(at, 0, height - 1);
    };
    load_plane_row(row, picture, plane, inside(near), scale);
    load_plane_row(rows_.row(4), picture, plane, inside(far), scale);
    mix_rows(row, {{row, 0.75F}, {rows_.row(4), 0.25F}}, width);
  } else {
    load_plane_row(row, picture, plane, y, scale);
  }
  if (shift > 0) {
    extend_row(row, width, 1);
    (shift == 1 ? widen<2> : widen<4>)(out, row, width);
  }
  return out;
}

void RgbReader::read(int y, const RowTriple& out) {
  const PictureFormat& format = frame_.picture.format;
  std::array<const float*, 3> planes{};
  for (int p = 0; p < format.colour_planes(); ++p) planes[p] = plane_row(p, y);
  for (int c = 0; c < 3; ++c) {
    mix_weighted(out[c], matrix_.rows[c], planes, format.colour_planes(), format.width);
  }
}

void RgbWriter::start(const Picture& picture, bool interlaced, const Matrix3& matrix) {
  picture_ = picture;
  interlaced_ = interlaced;
  matrix_ = planes_from_rgb(picture.format) * matrix;
  rows_.resize(picture.format.width, 6, kMargin);
}

void RgbWriter::write(int y, const RowTriple& in) {
  const PictureFormat& format = picture_.format;
  float* row = rows_.row(0);
  for (int p = 0; p < format.colour_planes(); ++p) {
    const Triple& weights = matrix_.rows[p];
    const bool subsampled =
        format.is_chroma(p) && format.chroma_shift_x + format.chroma_shift_y > 0;
    const Scale scale = unit_scale(format, p).inverse();
    if (!subsampled && !counts(weights[(p + 1) % 3]) && !counts(weights[(p + 2) % 3])) {
      store_plane_row(picture_, p, y, in[p],
                      {scale.gain * static_cast<float>(weights[p]), scale.offset});
      continue;
    }
    mix_weighted(row, weights, in, 3, format.width);
    if (subsampled) {
      write_subsampled(p, y, row);
    } else {
      store_plane_row(picture_, p, y, row, scale);
    }
  }
  if (format.planes == 4) store_plane_row(picture_, 3, y, row, {0, 1.0F * format.max_code()});
}

// The first of two rows that share their colour waits here for the second.
void RgbWriter::write_subsampled(int plane, int y, float* row) {
  const PictureFormat& format = picture_.format;
  int target = y;
  if (format.chroma_shift_y > 0) {
    target = colour_row(y, interlaced_);
    if (target >= format.plane_height(plane)) return;
    float* waiting = rows_.row(2 * plane + (interlaced_ ? y & 1 : 0));
    if (y != first_covered(target, interlaced_)) {
      mix_rows(row, {{row, 0.5F}, {waiting, 0.5F}}, format.width);
    } else if (y + (interlaced_ ? 2 : 1) < format.height) {
      std::copy_n(row, format.width, waiting);
      return;
    }
  }
  subsample(rows_.row(1), row, format);
  store_plane_row(picture_, plane, target, rows_.row(1), unit_scale(format, plane).inverse());
}

// `mix` acts on the planes. Each output plane takes the others at its own resolution.
void ColourTransform::mix_row(const Frame& in, const Matrix3& mix, const Picture& out, int plane,
                              int y, Scratch& scratch) {
  const PictureFormat& format = out.format;
  const Plane<float> rows = scratch.rows.view();
  std::array<const float*, 3> planes = {rows.row(0), rows.row(1), rows.row(2)};
  if (format.is_chroma(plane)) {
    const bool paired = format.chroma_shift_y > 0;
    const int first = paired ? first_covered(y, in.interlaced()) : y;
    const int second = paired ? first + (in.interlaced() ? 2 : 1) : y;
    const Scale luma = unit_scale(format, 0);
    load_plane_row(rows.row(1), in.picture, 0, first, luma);
    load_plane_row(rows.row(2), in.picture, 0, second < format.height ? second : first, luma);
    mix_rows(rows.row(3), {{rows.row(1), 0.5F}, {rows.row(2), 0.5F}}, format.width);
    subsample(rows.row(0), rows.row(3), format);
    for (const int p : {1, 2}) load_plane_row(rows.row(p), in.picture, p, y, unit_scale(format, p));
  } else {
    for (int p = 0; p < format.colour_planes(); ++p) planes[p] = scratch.reader.plane_row(p, y);
  }
  mix_weighted(rows.row(3), mix.rows[plane], planes, format.colour_planes(),
               format.plane_width(plane));
  store_plane_row(out, plane, y, rows.row(3), unit_scale(format, plane).inverse());
}

void ColourTransform::apply(const Frame& in, const Matrix3& matrix, const Picture& out,
                            const Workers& workers) {
  const PictureFormat& from = in.picture.format;
  const PictureFormat& format = out.format;
  const Matrix3 mix = planes_from_rgb(format) * matrix * rgb_from_planes(format);
  scratch_.fit(workers);
  workers.bands(format.height, 32, [&](int begin, int end, int slot) {
    Scratch& scratch = scratch_[slot];
    scratch.reader.start(in, matrix);
    scratch.writer.start(out, in.interlaced());
    scratch.rows.resize(format.width, 4, kMargin);
    const RowTriple rgb = {scratch.rows.row(0), scratch.rows.row(1), scratch.rows.row(2)};
    for (int y = begin; y < end; ++y) {
      if (from == format) {
        for (int p = 0; p < format.colour_planes(); ++p) {
          const int shift = format.is_chroma(p) ? format.chroma_shift_y : 0;
          if (y % (1 << shift) == 0) mix_row(in, mix, out, p, y >> shift, scratch);
        }
      } else {
        scratch.reader.read(y, rgb);
        scratch.writer.write(y, rgb);
      }
    }
    for (int y = begin; y < end && from.planes == 4 && format.planes == 4; ++y) {
      load_plane_row(rgb[0], in.picture, 3, y, {});
      store_plane_row(out, 3, y, rgb[0], {1.0F * format.max_code() / from.max_code(), 0});
    }
  });
}

}  // namespace scanline
