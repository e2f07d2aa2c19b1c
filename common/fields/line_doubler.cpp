#include "common/fields/line_doubler.h"

#include <cmath>
#include <numeric>

#include "common/base/errors.h"
#include "common/base/numbers.h"
#include "common/taps/rows.h"

namespace scanline {
namespace {

constexpr size_t kMostTaps = 31;
constexpr int kBandRows = 64;

std::vector<float> custom_taps(const std::string& text) {
  const std::vector<double> numbers = parse_numbers("taps", text);
  if (numbers.empty() || numbers.size() > kMostTaps) {
    throw SettingError("taps", "method=custom needs 1 to 31 numbers, such as \"-1,5,5,-1\"");
  }
  const double sum = std::accumulate(numbers.begin(), numbers.end(), 0.0);
  std::vector<float> weights;
  for (const double number : numbers) {
    if (!(std::abs(number) < 64 * std::abs(sum))) {
      throw SettingError("taps", "their sum is zero or nearly so, which would leave no picture");
    }
    weights.push_back(static_cast<float>(number / sum));
  }
  return weights;
}

// The rows of one parity of a picture twice as tall, seen as a picture of `format`.
Picture field_of(const Picture& tall, int parity, const PictureFormat& format) {
  Picture field{format};
  for (int p = 0; p < format.planes; ++p) {
    field.data[p] = tall.data[p] + parity * tall.stride[p];
    field.stride[p] = 2 * tall.stride[p];
  }
  return field;
}

}  // namespace

// An even number of taps is centred half a line up, as in the patent.
LineDoubler::Filter LineDoubler::centred(std::vector<float> weights) {
  const int top = -static_cast<int>(weights.size()) / 2;
  return {std::move(weights), top};
}

// Moves a filter's centre of gravity to `rows` below the output row, by linear interpolation.
// That keeps each field's share at one half if it was so before.
LineDoubler::Filter LineDoubler::shifted(const Filter& filter, double rows) {
  double centre = filter.top;
  for (size_t i = 0; i < filter.weights.size(); ++i) centre += double(i) * filter.weights[i];
  const double whole = std::floor(rows - centre + 1e-6);
  const auto part = static_cast<float>(rows - centre - whole);
  Filter result{std::vector<float>(filter.weights.size() + 1),
                filter.top + static_cast<int>(whole)};
  for (size_t i = 0; i < filter.weights.size(); ++i) {
    result.weights[i] += (1 - part) * filter.weights[i];
    result.weights[i + 1] += part * filter.weights[i];
  }
  return result;
}

void LineDoubler::configure(const DoublingParams& params) {
  params_ = params;
  switch (params.method) {
    case DoublingMethod::kAverage:
      progressive_ = centred({0.5F, 0.5F});
      break;
    case DoublingMethod::kFourTap:
      progressive_ = centred({-1 / 8.F, 5 / 8.F, 5 / 8.F, -1 / 8.F});
      break;
    case DoublingMethod::kFiveTap:
      progressive_ = centred({-1 / 8.F, 2 / 8.F, 6 / 8.F, 2 / 8.F, -1 / 8.F});
      raster_ = {centred({-3 / 16.F, 8 / 16.F, 12 / 16.F, 0, -1 / 16.F}),
                 centred({-1 / 16.F, 0, 12 / 16.F, 8 / 16.F, -3 / 16.F})};
      return;
    case DoublingMethod::kCustom:
      progressive_ = centred(custom_taps(params.taps));
      break;
    case DoublingMethod::kBob:  // Of the rows under these taps, only the field's own are used.
      progressive_ = centred({0.5F, 1, 0.5F});
      raster_ = {centred({1 / 8.F, 5 / 8.F, 7 / 8.F, 3 / 8.F, 0}),
                 centred({0, 3 / 8.F, 7 / 8.F, 5 / 8.F, 1 / 8.F})};
      return;
    case DoublingMethod::kWeave:
      progressive_ = centred({1});
      break;
    case DoublingMethod::kAdaptive:
    case DoublingMethod::kMotion:  // A cubic (Catmull-Rom) on the deinterlaced picture.
      progressive_ = centred({1});
      raster_ = {centred({-3 / 128.F, 29 / 128.F, 111 / 128.F, -9 / 128.F, 0}),
                 centred({0, -9 / 128.F, 111 / 128.F, 29 / 128.F, -3 / 128.F})};
      return;
  }
  // The doubled raster's fields lie a quarter of an input line above and below each input line.
  raster_ = {shifted(progressive_, -0.25), shifted(progressive_, 0.25)};
}

void LineDoubler::apply(const Filter& filter, const FieldWindow& fields, bool one_field,
                        const Picture& out, const Workers& workers) {
  with_sample_type(out.format, [&]<class T>(T) {
    for_plane_bands(out.format, kBandRows, workers, [&](int p, int begin, int end, int) {
      const Plane<T> plane = out.plane<T>(p);
      std::array<Tap<T>, kMostTaps + 1> taps;
      for (int y = begin; y < end; ++y) {
        size_t count = 0;
        for (size_t i = 0; i < filter.weights.size(); ++i) {
          const int row = y + filter.top + static_cast<int>(i);
          const bool own = (row & 1) == fields.parity();
          if (filter.weights[i] == 0 || (one_field && !own)) continue;
          taps[count++] = {fields.row<T>(own ? 0 : -1, p, row), filter.weights[i]};
        }
        mix_rows(plane.row(y), std::span(taps.data(), count), plane.width, out.format.max_code());
      }
    });
  });
}

void LineDoubler::progressive(const FrameWindow& frames, int index, const Picture& out,
                              const Workers& workers) {
  apply(progressive_, FieldWindow(frames, index), params_.method == DoublingMethod::kBob, out,
        workers);
}

void LineDoubler::interlaced(const FrameWindow&, const Picture& out, const Workers&) {
  field_of(out, 0, out.format);
}

}  // namespace scanline
