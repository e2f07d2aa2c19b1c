// A picture as the core sees it: one plane for each component, of 8-bit or 16-bit samples.
#pragma once

#include <array>
#include <cstdint>

#include "common/base/workers.h"
#include "common/picture/plane.h"

namespace scanline {

// The order of the planes: Y; Y, Cb, Cr; R, G, B; or a composite signal and its separate colour.
enum class ColourModel { kGrey, kYuv, kRgb, kComposite };

struct PictureFormat {
  ColourModel model = ColourModel::kYuv;
  int width = 0;
  int height = 0;
  int planes = 3;          // Alpha, if any, is the fourth.
  int depth = 8;           // Above 8, samples are the low bits of a uint16_t.
  int chroma_shift_x = 0;  // log2 of the subsampling.
  int chroma_shift_y = 0;
  bool full_range = false;
  float kr = 0.299F;  // Y = kr R + (1 - kr - kb) G + kb B.
  float kb = 0.114F;

  bool is_chroma(int plane) const {
    return model == ColourModel::kYuv && (plane == 1 || plane == 2);
  }
  int colour_planes() const { return std::min(planes, 3); }
  int plane_width(int plane) const {
    return is_chroma(plane) ? divide_up(width, 1 << chroma_shift_x) : width;
  }
  int plane_height(int plane) const {
    return is_chroma(plane) ? divide_up(height, 1 << chroma_shift_y) : height;
  }
  int sample_bytes() const { return depth > 8 ? 2 : 1; }
  int max_code() const { return (1 << depth) - 1; }
  int code_size() const { return 1 << (depth - 8); }  // Of one 8-bit code.
  bool operator==(const PictureFormat&) const = default;
};

// Borrows its samples. Processors never write to an input.
struct Picture {
  PictureFormat format;
  std::array<uint8_t*, 4> data{};
  std::array<std::ptrdiff_t, 4> stride{};  // In bytes.

  // T is uint8_t or uint16_t to suit the depth, and may be const.
  template <class T>
  Plane<T> plane(int index) const {
    return {reinterpret_cast<T*>(data[index]), stride[index] / std::ptrdiff_t{sizeof(T)},
            format.plane_width(index), format.plane_height(index)};
  }
  // A plane of either depth as bytes, for copying.
  Plane<uint8_t> bytes(int index) const {
    return {data[index], stride[index], format.plane_width(index) * format.sample_bytes(),
            format.plane_height(index)};
  }
};

class PictureBuffer {
 public:
  PictureBuffer() = default;
  explicit PictureBuffer(const PictureFormat& format) { resize(format); }
  PictureBuffer(PictureBuffer&&) = default;
  PictureBuffer& operator=(PictureBuffer&&) = default;

  void resize(const PictureFormat& format);  // Allocates only to grow.
  const Picture& view() const { return view_; }

 private:
  std::array<PlaneBuffer<uint8_t>, 4> planes_;
  Picture view_;
};

// Calls job(uint8_t{}) or job(uint16_t{}), to pick the instance of a template.
template <class Job>
void with_sample_type(const PictureFormat& format, const Job& job) {
  if (format.depth > 8) {
    job(uint16_t{});
  } else {
    job(uint8_t{});
  }
}

// Calls job(plane, begin, end, slot) on bands of every plane's rows, in one parallel loop.
void for_plane_bands(const PictureFormat& format, int rows_per_band, const Workers& workers,
                     FunctionRef<void(int, int, int, int)> job);

void copy_picture(const Picture& from, const Picture& to, const Workers& workers);

}  // namespace scanline
