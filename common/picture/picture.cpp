#include "common/picture/picture.h"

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
  std::array<int, 5> first_band{};
  for (int p = 0; p < format.planes; ++p) {
    first_band[p + 1] = first_band[p] + divide_up(format.plane_height(p), rows_per_band);
  }
  workers.run(first_band[format.planes], [&](int band, int slot) {
    int p = 0;
    while (band >= first_band[p + 1]) ++p;
    const int begin = (band - first_band[p]) * rows_per_band;
    job(p, begin, std::min(begin + rows_per_band, format.plane_height(p)), slot);
  });
}

void copy_picture(const Picture& from, const Picture& to, const Workers& workers) {
  for_plane_bands(from.format, 128, workers, [&](int p, int begin, int end, int /*slot*/) {
    const Plane<uint8_t> source = from.bytes(p);
    for (int y = begin; y < end; ++y) std::copy_n(source.row(y), source.width, to.bytes(p).row(y));
  });
}

}  // namespace scanline
