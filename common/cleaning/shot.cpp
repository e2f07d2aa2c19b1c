#include "common/cleaning/shot.h"

#include "common/cleaning/sample_rows.h"

namespace scanline::cleaning {
namespace {

constexpr int kSmallestLevel = 24;  // Samples either way: a patch and a half.

}  // namespace

Plane<uint8_t> rows_of(const Picture& picture, int plane, Rows rows) {
  const Plane<uint8_t> whole = picture.bytes(plane);
  return rows == Rows::kAll ? whole : whole.field(rows == Rows::kOdd ? 1 : 0);
}

void smooth_plane(const WorkPlane& in, WorkPlane& out, const Workers& workers) {
  out.cover(in);
  workers.bands(in.height(), kBand, [&](int begin, int end, int /*slot*/) {
    for (int y = begin; y < end; ++y) {
      smooth_row(in.row(y), in.stride(), out.row(y), in.width());
      out.pad(y);
    }
  });
}

void Shot::read(const Picture& picture, Rows rows, const Workers& workers) {
  const PictureFormat& format = picture.format;
  for (int p = 0; p < format.colour_planes(); ++p) {
    const Plane<uint8_t> in = rows_of(picture, p, rows);
    const int width = format.plane_width(p);
    WorkPlane& plane = planes_[p];
    plane.cover(width, in.height);
    workers.bands(plane.height(), kBand, [&](int begin, int end, int /*slot*/) {
      for (int y = begin; y < end; ++y) {
        int16_t* row = plane.row(y);
        read_row(in.clamped_row(y), {width, format.depth}, row);
        std::fill(row + width, row + plane.width(), row[width - 1]);
        plane.pad(y);
      }
    });
    smooth_plane(plane, smooth_[p], workers);
  }
  guide_ = format.model == ColourModel::kRgb ? 1 : 0;
  build_levels(workers);
  step_known = false;
}

void Shot::build_levels(const Workers& workers) {
  for (levels_ = 1; levels_ < kMostLevels; ++levels_) {
    const WorkPlane& finer = level(levels_ - 1);
    if (std::min(finer.width(), finer.height()) < 2 * kSmallestLevel) break;
    picked_.cover(finer.width() / 2, finer.height() / 2);
    workers.bands(picked_.height(), kBand, [&](int begin, int end, int /*slot*/) {
      const int width = picked_.width();
      for (int y = begin; y < end; ++y) {
        const int16_t* in = finer.row(2 * y);
        int16_t* out = picked_.row(y);
        for (int x = 0; x < width; ++x) out[x] = in[2 * x];
        picked_.pad<1, 1>(y);
      }
    });
    smooth_plane(picked_, halved_[levels_ - 1], workers);
  }
}

}  // namespace scanline::cleaning
