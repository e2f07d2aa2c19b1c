#include "common/motion/reference.h"

#include <bit>
#include "common/base/serial.h"

#include "common/motion/work_rows.h"

namespace scanline::motion {
namespace {

constexpr int kSmallestLevel = 24;  // Samples either way: a patch and a half.
constexpr int kBandRows = 32;

void to_codes(const int16_t* in, uint8_t* __restrict out, int width) {
  for (int x = 0; x < width; ++x)
    out[x] = static_cast<uint8_t>(in[x] >> std::countr_zero(1U * kCode));
}

// (1, 2, 1) / 4 both ways, of every other sample of every other row.
void halve_row(const uint8_t* in, std::ptrdiff_t stride, uint8_t* __restrict out, int width) {
  const auto column = [&](int x) -> uint16_t {
    return in[2 * (x - stride)] + 2 * in[2 * x] + in[2 * (x + stride)];
  };
  for (int x = 0; x < width; ++x) {
    const auto sum = static_cast<uint16_t>(column(x - 1) + 2 * column(x) + column(x + 1) + 8);
    out[x] = static_cast<uint8_t>(sum >> 4);
  }
}

}  // namespace

Plane<uint8_t> rows_of(const Picture& picture, int plane, Rows rows) {
  const Plane<uint8_t> whole = picture.bytes(plane);
  return rows == Rows::kAll ? whole : whole.field(rows == Rows::kOdd ? 1 : 0);
}

void Reference::read(const Picture& picture, Rows rows, const Workers& workers,
                     PerSlot<WorkPlane>& scratch) {
  read_planes(picture, rows, workers, scratch, nullptr);
}

void Reference::read(const Picture& picture, Rows rows, const Workers& workers,
                     PerSlot<WorkPlane>& scratch, StripVisitor smoothed) {
  read_planes(picture, rows, workers, scratch, &smoothed);
}

void Reference::read_planes(const Picture& picture, Rows rows, const Workers& workers,
                            PerSlot<WorkPlane>& scratch, const StripVisitor* smoothed) {
  const PictureFormat& format = picture.format;
  guide_ = format.model == ColourModel::kRgb ? 1 : 0;
  serial = next_serial();
  step_to = 0;
  scratch.fit(workers);
  for (int p = 0; p < format.colour_planes(); ++p) {
    const Plane<uint8_t> in = rows_of(picture, p, rows);
    const int width = format.plane_width(p);
    WorkPlane& plane = planes_[p];
    plane.cover(width, in.height);
    if (p == guide_) pyramid_[0].cover(width, in.height);
    workers.bands(plane.height(), kBandRows, [&](int begin, int end, int /*slot*/) {
      for (int y = begin; y < end; ++y) {
        int16_t* row = plane.row(y);
        read_row(in.clamped_row(y), {width, format.depth}, row);
        std::fill(row + width, row + plane.width(), row[width - 1]);
        plane.pad(y);
      }
    });
    if (p != guide_ && smoothed == nullptr) continue;
    workers.bands(plane.height(), kStrip, [&](int top, int /*end*/, int slot) {
      smooth_strip(p, top, scratch[slot]);
      if (smoothed != nullptr) (*smoothed)(p, top, scratch[slot]);
    });
  }
  build_levels(workers);
}

void Reference::smooth_strip(int index, int top, WorkPlane& smooth) {
  const WorkPlane& plane = planes_[index];
  const int width = plane.width();
  smooth.cover(width, kStrip);
  for (int y = 0; y < kStrip; ++y) {
    smooth_row(plane.row(top + y), plane.stride(), smooth.row(y), width);
    smooth.pad<1, 0>(y);
    if (index != guide_) continue;
    to_codes(smooth.row(y), pyramid_[0].row(top + y), width);
    pyramid_[0].pad(top + y);
  }
}

void Reference::build_levels(const Workers& workers) {
  for (levels_ = 1; levels_ < kMaxLevels; ++levels_) {
    const SearchPlane& finer = pyramid_[levels_ - 1];
    if (std::min(finer.width(), finer.height()) < 2 * kSmallestLevel) break;
    SearchPlane& coarser = pyramid_[levels_];
    coarser.cover(finer.width() / 2, finer.height() / 2);
    workers.bands(coarser.height(), kBandRows, [&](int begin, int end, int /*slot*/) {
      for (int y = begin; y < end; ++y) {
        halve_row(finer.row(2 * y), finer.stride(), coarser.row(y), coarser.width());
        coarser.pad(y);
      }
    });
  }
}

}  // namespace scanline::motion
