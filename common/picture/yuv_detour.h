// Lets a repair of luma or colour work on RGB. Only the change that it makes is converted back, so
// samples that it leaves alone stay exact.
#pragma once

#include <cmath>

#include "common/picture/picture.h"

namespace scanline {

class YuvDetour {
 public:
  // The picture as Y, Cb and Cr of 16 bits. It lasts until the next call.
  const Picture& convert(const Picture& rgb, const Workers& workers) {
    PictureFormat format = rgb.format;
    format.model = ColourModel::kYuv;
    format.planes = 3;
    format.depth = 16;
    before_.resize(format);
    after_.resize(format);
    const auto scale = static_cast<float>(1 << (16 - rgb.format.depth));
    for_rows(rgb.format, workers, [&]<class T>(T, int y) {
      const auto in = rows<const T>(rgb, y);
      const auto out = rows<uint16_t>(before_.view(), y);
      for (int x = 0; x < format.width; ++x) {
        const float green = in[1][x];
        const float red = in[0][x] - green;
        const float blue = in[2][x] - green;
        const float more = format.kr * red + format.kb * blue;
        out[0][x] = held<uint16_t>(scale * (green + more), UINT16_MAX);
        out[1][x] = held<uint16_t>(kGrey + scale * (blue - more) / 2, UINT16_MAX);
        out[2][x] = held<uint16_t>(kGrey + scale * (red - more) / 2, UINT16_MAX);
      }
    });
    return before_.view();
  }

  const Picture& result() const { return after_.view(); }  // For the repair to fill.

  void convert_back(const Picture& rgb, const Picture& out, const Workers& workers) const {
    const PictureFormat& format = rgb.format;
    const float scale = 1 / static_cast<float>(1 << (16 - format.depth));
    for_rows(format, workers, [&]<class T>(T, int y) {
      const auto before = rows<const uint16_t>(before_.view(), y);
      const auto after = rows<const uint16_t>(after_.view(), y);
      const auto in = rows<const T>(rgb, y);
      const auto made = rows<T>(out, y);
      for (int x = 0; x < format.width; ++x) {
        const auto change = [&](int p) {
          return scale * static_cast<float>(after[p][x] - before[p][x]);
        };
        const float red = 2 * change(2);
        const float blue = 2 * change(1);
        const float green = -(format.kr * red + format.kb * blue) / (1 - format.kr - format.kb);
        const std::array changes = {red, green, blue};
        for (int p = 0; p < 3; ++p)
          made[p][x] = held<T>(in[p][x] + change(0) + changes[p], format.max_code());
      }
      if (format.planes > 3)
        std::copy_n(rgb.plane<T>(3).row(y), format.width, out.plane<T>(3).row(y));
    });
  }

 private:
  static constexpr float kGrey = 32768;
  static constexpr int kBandRows = 32;

  template <class T>
  static T held(float value, int top) {
    return static_cast<T>(std::clamp(value + 0.5F, 0.0F, static_cast<float>(top)));
  }

  template <class T>
  static std::array<T*, 3> rows(const Picture& picture, int y) {
    return {picture.plane<T>(0).row(y), picture.plane<T>(1).row(y), picture.plane<T>(2).row(y)};
  }

  template <class Job>
  static void for_rows(const PictureFormat& format, const Workers& workers, const Job& job) {
    with_sample_type(format, [&](auto sample) {
      workers.bands(format.height, kBandRows, [&](int begin, int end, int /*slot*/) {
        for (int y = begin; y < end; ++y) job(sample, y);
      });
    });
  }

  PictureBuffer before_;
  PictureBuffer after_;
};

}  // namespace scanline
