#include "pipelines/scanline/pictures/rotation.h"

extern "C" {
#include <libavutil/imgutils.h>
}

#include <algorithm>
#include <array>
#include <cstring>

namespace scanline::command {

// The matrix takes (x, y) to (a x + c y, b x + d y), with a, b, c and d at 0, 1, 3 and 4.
FramePtr upright(FramePtr picture, const DisplayData& display) {
  std::array<int32_t, 9> matrix{};
  const auto stated = display.find(AV_PKT_DATA_DISPLAYMATRIX);
  if (stated == display.end() || stated->second.size() < sizeof(matrix)) return picture;
  std::memcpy(matrix.data(), stated->second.data(), sizeof(matrix));
  const bool swaps = std::abs(int64_t{matrix[1]}) > std::abs(int64_t{matrix[0]});
  const bool mirrors_x = matrix[swaps ? 3 : 0] < 0;
  const bool mirrors_y = matrix[swaps ? 1 : 4] < 0;
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(format_of(*picture));
  if (swaps ? layout.log2_chroma_w != layout.log2_chroma_h : !mirrors_x && !mirrors_y)
    return picture;

  FramePtr out = new_frame();
  check(av_frame_copy_props(out.get(), picture.get()), "cannot turn a picture");
  out->format = picture->format;
  out->width = swaps ? picture->height : picture->width;
  out->height = swaps ? picture->width : picture->height;
  if (swaps && out->sample_aspect_ratio.num > 0)
    out->sample_aspect_ratio = av_inv_q(out->sample_aspect_ratio);
  check(av_frame_get_buffer(out.get(), 0), "cannot turn a picture");
  std::array<int, 4> steps{};
  av_image_fill_max_pixsteps(steps.data(), nullptr, &layout);
  for (int p = 0; p < av_pix_fmt_count_planes(format_of(*out)); ++p) {
    const bool chroma = p == 1 || p == 2;
    const int width = AV_CEIL_RSHIFT(out->width, chroma ? layout.log2_chroma_w : 0);
    const int height = AV_CEIL_RSHIFT(out->height, chroma ? layout.log2_chroma_h : 0);
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        const ptrdiff_t across = mirrors_x ? width - 1 - x : x;
        const ptrdiff_t down = mirrors_y ? height - 1 - y : y;
        std::copy_n(picture->data[p] + (swaps ? across : down) * picture->linesize[p] +
                        (swaps ? down : across) * steps[p],
                    steps[p], out->data[p] + ptrdiff_t{y} * out->linesize[p] + x * steps[p]);
      }
    }
  }
  return out;
}

}  // namespace scanline::command
