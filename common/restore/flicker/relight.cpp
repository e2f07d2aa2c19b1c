#include "common/restore/flicker/relight.h"

#include "common/measure/guide.h"

namespace scanline::flicker {
namespace {

constexpr int kBandRows = 32;
// Fog is faded out below this level, so that bars and the frame's border do not pulse instead.
constexpr float kToe = 8;

struct Row {
  float constant, linear, square;  // The gain, in the column.
  float fog;                       // Per code above black,
  float toe;                       // up to this many.
  float black;
  float max_code;
};

template <class T>
void relight_row(T* samples, int width, Row row) {
  for (int x = 0; x < width; ++x) {
    const auto column = static_cast<float>(x);
    const float level = samples[x] - row.black;
    const float gain = row.constant + column * (row.linear + column * row.square);
    const float lifted = samples[x] + level * gain + row.fog * std::min(level, row.toe) + 0.5F;
    samples[x] =
        static_cast<T>(std::clamp(static_cast<int>(lifted), 0, static_cast<int>(row.max_code)));
  }
}

}  // namespace

void relight(const Picture& picture, motion::Rows rows, const Light& excess, double share,
             const Workers& workers) {
  const PictureFormat& format = picture.format;
  const int planes = format.model == ColourModel::kRgb ? 3 : 1;
  const int height = motion::rows_of(picture, 0, rows).height;
  const double step = 2.0 / format.width;  // x = step column - 1
  workers.bands(height, kBandRows, [&](int begin, int end, int /*slot*/) {
    for (int line = begin; line < end; ++line) {
      const double y = (2.0 * line + 1) / height - 1;
      const double tilt = excess[1] + excess[3] * y;
      const double at_left = excess[0] + excess[2] * y + excess[5] * (y * y - 1.0 / 3) - tilt +
                             excess[4] * 2 / 3 - excess[6];
      const Row row = {static_cast<float>(-share * at_left),
                       static_cast<float>(-share * step * (tilt - 2 * excess[4])),
                       static_cast<float>(-share * step * step * excess[4]),
                       static_cast<float>(-share * excess[6] * kUsualLevel / kToe),
                       kToe * format.code_size(),
                       static_cast<float>(black_level(format) * format.code_size()),
                       static_cast<float>(format.max_code())};
      for (int p = 0; p < planes; ++p) {
        with_sample_type(format, [&]<class T>(T) {
          relight_row(reinterpret_cast<T*>(motion::rows_of(picture, p, rows).row(line)),
                      format.width, row);
        });
      }
    }
  });
}

}  // namespace scanline::flicker
