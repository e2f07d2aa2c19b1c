#include "common/cleaning/alignment.h"

#include "common/cleaning/gate_tiles.h"
#include "common/cleaning/sample_rows.h"

namespace scanline::cleaning {

namespace {

// For subsampled colour, where a third frame gains only 0.1 dB. Full colour, which mostly comes
// from a comb, shares its noise between adjacent frames and needs the farther ones.
constexpr int kColourRadius = 2;

}  // namespace

void Comparison::cover(const WorkPlane& plane) {
  fine.cover(plane);
  low.cover(plane);
}

void Comparison::measure(const int16_t* a, const int16_t* b, std::ptrdiff_t stride, int top,
                         int bottom) {
  for (int y = top; y < bottom; y += kCell) {
    compare_cells(a + y * stride, b + y * stride, stride, fine.width() * kCell, fine.row(y / kCell),
                  low.row(y / kCell));
    fine.pad<1, 1>(y / kCell);
    low.pad<1, 1>(y / kCell);
  }
}

void Comparison::features(int x, int y, int level, Tile* out) const {
  log_cells(fine.row(y / kCell) + x / kCell, fine.stride(), level, out);
  log_cells(low.row(y / kCell) + x / kCell, low.stride(), level, out + 2);
}

void Alignment::align(const Shot& shot, std::span<const Neighbour> neighbours, int plane,
                      const PictureFormat& format, const Workers& workers) {
  centre = &shot.plane(plane);
  guide = &shot.plane(shot.guide());
  chroma = format.is_chroma(plane);
  subsampling = chroma ? Subsampling{format.chroma_shift_x, format.chroma_shift_y} : Subsampling{};
  count = std::ranges::count_if(neighbours, [&](const Neighbour& each) {
    return subsampling.x == 0 || each.distance <= kColourRadius;
  });
  for (size_t k = 0; k < count; ++k) {
    warped[k].samples.cover(*centre);
    warped[k].mismatch.cover(*centre);

    warped[k].distance = neighbours[k].distance;
  }

  detail.cover(*centre);

  workers.bands(centre->height(), kBand, [&](int begin, int end, int /*slot*/) {
    for (int top = begin; top < end; top += kStrip) {
      const auto compare = [&](Comparison& result, const WorkPlane& a, const WorkPlane& b) {
        result.measure(a.row(0), b.row(0), a.stride(), top, top + kStrip);
      };
      compare(detail, *centre, shot.smooth(plane));

      for (size_t k = 0; k < count; ++k) {
        const Neighbour& each = neighbours[k];
        // The third lobe is for fine detail, which colour lacks and the farthest frames rarely
        // lend.
        warp_strip({&each.shot->plane(plane), each.motion, each.first_column, subsampling,
                    chroma || each.distance == kMostRadius ? 2 : 3},
                   top, warped[k].samples);
        compare(warped[k].mismatch, warped[k].samples, *centre);
      }
    }
  });
}

}  // namespace scanline::cleaning
