#include "common/restore/fields/line_doubler.h"

#include <cmath>
#include <numeric>

#include "common/base/errors.h"
#include "common/base/numbers.h"
#include "common/engines/taps/rows.h"

namespace scanline {
namespace {

constexpr size_t kMaxTaps = 31;
constexpr int kBandRows = 64;

std::vector<float> custom_taps(const std::string& text) {
  const std::vector<double> numbers = parse_numbers("taps", text);
  if (numbers.empty() || numbers.size() > kMaxTaps) {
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
    case DoublingMethod::kQuick:
    case DoublingMethod::kMotion:  // A cubic (Catmull-Rom) on the deinterlaced picture.
      raster_ = {centred({-3 / 128.F, 29 / 128.F, 111 / 128.F, -9 / 128.F, 0}),
                 centred({0, -9 / 128.F, 111 / 128.F, 29 / 128.F, -3 / 128.F})};
      return;
  }
  // The doubled raster's fields lie a quarter of an input line above and below each input line.
  raster_ = {shifted(progressive_, -0.25), shifted(progressive_, 0.25)};
}

void LineDoubler::filter_field(const Filter& filter, const FieldWindow& fields, const Picture& out,
                               int first, int step, const Workers& workers) const {
  const bool bob = params_.method == DoublingMethod::kBob;
  with_sample_type(out.format, [&]<class T>(T) {
    const PictureFormat& format = fields.picture(0).format;
    for_plane_bands(format, kBandRows, workers, [&](int p, int begin, int end, int) {
      const Plane<T> plane = out.plane<T>(p);
      std::array<Tap<T>, kMaxTaps + 1> taps;
      for (int y = begin; y < end && first + y * step < plane.height; ++y) {
        size_t count = 0;
        for (size_t i = 0; i < filter.weights.size(); ++i) {
          const int row = y + filter.top + static_cast<int>(i);
          const bool own = (row & 1) == fields.parity();
          if (filter.weights[i] == 0 || (bob && !own)) continue;
          taps[count++] = {params_.gated() ? deinterlaced_.view().plane<T>(p).clamped_row(row)
                                           : fields.row<T>(own ? 0 : -1, p, row),
                           filter.weights[i]};
        }
        mix_rows(plane.row(first + y * step), std::span(taps.data(), count), plane.width,
                 format.max_code());
      }
    });
  });
}

void LineDoubler::deinterlace(const FrameWindow& frames, int index, const Picture& out,
                              const Workers& workers) {
  weaver_.process(frames, index,
                  {.motion = params_.method == DoublingMethod::kMotion,
                   .quick = params_.method == DoublingMethod::kQuick},
                  out, workers);
}

void LineDoubler::progressive(const FrameWindow& frames, int index, const Picture& out,
                              const Workers& workers) {
  if (params_.gated()) return deinterlace(frames, index, out, workers);
  filter_field(progressive_, FieldWindow(frames, index), out, 0, 1, workers);
}

void LineDoubler::single_rate(const FrameWindow& frames, int index, const Picture& out,
                              const Workers& workers) {
  if (params_.method == DoublingMethod::kWeave && frames.current->fields > 1) {
    return copy_picture(frames.current->picture, out, workers);
  }
  progressive(frames, index, out, workers);
}

void LineDoubler::film(const FrameWindow& frames, int index, const Picture& out,
                       const Workers& workers) {
  if (!params_.gated() && weaver_.weave_if_whole(frames, index, out, workers)) return;
  progressive(frames, index, out, workers);
}

void LineDoubler::interlaced(const FrameWindow& frames, const Picture& out,
                             const Workers& workers) {
  const Frame& frame = *frames.current;
  const FrameWindow alone{.current = &frame};
  for (int index = 0; index < 2; ++index) {
    // Both fields of a progressive frame show the same instant, so it needs no neighbours.
    const int shown = std::min(index, frame.fields - 1);
    const FieldWindow fields(frame.interlaced() ? frames : alone, shown);
    if (params_.gated()) {
      deinterlaced_.resize(frame.picture.format);
      if (frame.interlaced()) {
        deinterlace(frames, shown, deinterlaced_.view(), workers);
      } else {
        copy_picture(frame.picture, deinterlaced_.view(), workers);
      }
    }
    filter_field(raster_[frame.parity(index)], fields, out, frame.parity(index), 2, workers);
  }
}

}  // namespace scanline
