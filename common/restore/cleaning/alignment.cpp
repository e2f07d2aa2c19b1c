#include "common/restore/cleaning/alignment.h"

#include "common/base/serial.h"

namespace scanline::cleaning {
namespace {

// For subsampled colour, where a third frame gains only 0.1 dB. Full colour, which mostly comes
// from a comb, shares its noise between adjacent frames and needs the farther ones.
constexpr int kColourRadius = 2;

}  // namespace

void MeasuredPicture::read(const Picture& picture, motion::Rows rows, const Workers& workers,
                           PerSlot<WorkPlane>& scratch) {
  for (int p = 0; p < picture.format.colour_planes(); ++p) {
    details[p].cover(picture.format.plane_width(p), rows_of(picture, p, rows).height);
  }
  reference.read(picture, rows, workers, scratch, [&](int p, int top, const WorkPlane& smooth) {
    const WorkPlane& plane = reference.plane(p);
    details[p].measure_strip(plane.row(top), smooth.row(0), plane.stride(), top);
  });
}

WindowPlane::WindowPlane(const MeasuredPicture& picture,
                         std::span<const motion::Neighbour> neighbours, int plane,
                         const PictureFormat& format)
    : serial(next_serial()),
      centre(&picture.reference.plane(plane)),
      guide(&picture.reference.plane(picture.reference.guide())),
      detail(&picture.details[plane]),
      chroma(format.is_chroma(plane)) {
  if (chroma) subsampling = {format.chroma_shift_x, format.chroma_shift_y};
  for (const motion::Neighbour& each : neighbours) {
    if (subsampling.x > 0 && each.distance > kColourRadius) break;
    // The third lobe is for fine detail, which colour lacks and the farthest frames rarely lend.
    const int lobes = chroma || each.distance == kMaxRadius ? 2 : 3;
    warps[count] = {&each.picture->plane(plane), each.motion, each.first_column, subsampling,
                    lobes};
    distances[count++] = each.distance;
  }
}

void WindowPlane::keep_within(int radius) {
  while (count > 0 && distances[count - 1] > radius) --count;
}

void Aligner::align(const WindowPlane& plane, int begin, int end) {
  const WorkPlane& centre = *plane.centre;
  if (plane.serial != serial_ || begin < begin_ || begin > end_ || end < end_) {
    strips_.cover(centre.width(), kMaxNeighbours * kKeptRows);
    for (size_t k = 0; k < plane.count; ++k) mismatches_[k].cover(centre);
    serial_ = plane.serial;
    begin_ = end_ = begin;
  }
  for (; end_ < end; end_ += kStrip) {
    for (size_t k = 0; k < plane.count; ++k) {
      int16_t* strip = strips_.row(row_of(k, end_));
      warp_strip(plane.warps[k], end_, strip);
      mismatches_[k].measure_strip(strip, centre.row(end_), centre.stride(), end_);
    }
  }
}

}  // namespace scanline::cleaning
