#include "common/restore/edges/margins.h"

#include "common/measure/guide.h"

namespace scanline {
namespace {

constexpr int kBandRows = 64;

Margins in_plane(const Margins& margins, const PictureFormat& format, int plane) {
  if (!format.is_chroma(plane)) return margins;
  return {margins.left >> format.chroma_shift_x, margins.right >> format.chroma_shift_x,
          margins.top >> format.chroma_shift_y, margins.bottom >> format.chroma_shift_y};
}

template <class T>
void mask_rows(Plane<const T> in, Margins margins, T black, Plane<T> out, int begin, int end) {
  const int left = std::min(margins.left, in.width);
  const int right = std::max(in.width - margins.right, left);
  for (int y = begin; y < end; ++y) {
    const int stop = y < margins.top || y >= in.height - margins.bottom ? left : right;
    std::fill_n(out.row(y), left, black);
    std::copy(in.row(y) + left, in.row(y) + stop, out.row(y) + left);
    std::fill(out.row(y) + stop, out.row(y) + in.width, black);
  }
}

}  // namespace

Margins croppable(Margins margins, const PictureFormat& format, bool interlaced) {
  const int across = 1 << format.chroma_shift_x;
  const int down = (interlaced ? 2 : 1) << format.chroma_shift_y;
  return {round_up(margins.left, across), round_up(margins.right, across),
          round_up(margins.top, down), round_up(margins.bottom, down)};
}

void mask_margins(const Picture& in, const Margins& margins, const Picture& out,
                  const Workers& workers) {
  const PictureFormat& format = in.format;
  for_plane_bands(format, kBandRows, workers, [&](int p, int begin, int end, int /*slot*/) {
    const int black = (format.is_chroma(p) ? 128 : black_level(format)) * format.code_size();
    const Margins own = p < format.colour_planes() ? in_plane(margins, format, p) : Margins{};
    with_sample_type(format, [&]<class T>(T) {
      mask_rows(in.plane<const T>(p), own, static_cast<T>(black), out.plane<T>(p), begin, end);
    });
  });
}

void crop_margins(const Picture& in, const Margins& margins, const Picture& out,
                  const Workers& workers) {
  Picture inside = in;
  inside.format = out.format;
  for (int p = 0; p < in.format.planes; ++p) {
    const Margins own = in_plane(margins, in.format, p);
    inside.data[p] += own.top * in.stride[p] + own.left * in.format.sample_bytes();
  }
  copy_picture(inside, out, workers);
}

}  // namespace scanline
