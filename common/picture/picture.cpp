#include "common/picture/picture.h"

#include <cstdlib>

namespace scanline {

void PictureBuffer::resize(const PictureFormat& format) {
  view_.format = format;
  for (int p = 0; p < format.planes; ++p) {
    planes_[p].resize(format.plane_width(p) * format.sample_bytes(), format.plane_height(p));
    view_.data[p] = planes_[p].view().data;
    view_.stride[p] = planes_[p].view().stride;
  }
}

void for_plane_bands(const PictureFormat& format, int rows_per_band, const Workers& workers,
                     FunctionRef<void(int, int, int, int)> job) {
  // The planes take turns, so that a thread has the same part of each. Shorter ones miss some.
  const int turns = divide_up(format.height, rows_per_band);
  workers.run(turns * format.planes, [&](int index, int slot) {
    const auto [turn, p] = std::div(index, format.planes);
    const int rows = format.plane_height(p);
    const int bands = divide_up(rows, rows_per_band);
    const int begin = divide_up(turn * bands, turns) * rows_per_band;
    const int end = divide_up((turn + 1) * bands, turns) * rows_per_band;
    if (begin < end) job(p, begin, std::min(end, rows), slot);
  });
}

void copy_picture(const Picture& from, const Picture& to, const Workers& workers) {
  for_plane_bands(from.format, 128, workers, [&](int p, int begin, int end, int /*slot*/) {
    const Plane<uint8_t> source = from.bytes(p);
    for (int y = begin; y < end; ++y) std::copy_n(source.row(y), source.width, to.bytes(p).row(y));
  });
}

}  // namespace scanline
