#include "common/restore/fields/ticker.h"

#include <algorithm>
#include <cstdlib>
#include <span>

#include "common/restore/fields/stillness.h"

namespace scanline {
namespace {

constexpr int kBandRows = 12;  // The smallest text that is legible. One line of each is tried.
constexpr int kMaxBands = 24;
constexpr int kMaxSpeed = 16;  // Samples a field.
constexpr int kProbes = 48;
constexpr int kMinMoving = 5;  // Of those. A stroke covers about a fifth of a line of text.
// In 8-bit codes: text against its ground, and noise or a codec's error.
constexpr int kContrast = 48;
constexpr int kTolerance = 12;

template <class T>
bool moves(const T* previous, const T* next, int width, int contrast) {
  int moving = 0;
  for (int x = 0; x < width; x += width / kProbes | 1)
    moving += std::abs(previous[x] - next[x]) > contrast;
  return moving >= kMinMoving;
}

// The speed to the right that accounts for the most of what has changed, or 0. Where text is keyed
// over a picture, half of that is the picture coming into view, which none accounts for.
template <class T>
int find_speed(const T* previous, const T* next, int width, int code) {
  constexpr int kMaxSamples = 96;
  constexpr int kMinSamples = 32;
  constexpr double kMinLead = 0.2;
  std::array<int, 2 * kMaxSpeed + 1> matches{};
  int samples = 0;
  for (int x = 2 * kMaxSpeed; x < width - 2 * kMaxSpeed && samples < kMaxSamples; ++x) {
    if (std::abs(previous[x] - next[x]) <= kContrast * code) continue;
    ++samples;
    for (int speed = -kMaxSpeed; speed <= kMaxSpeed; ++speed) {
      matches[kMaxSpeed + speed] +=
          std::abs(previous[x] - next[x + 2 * speed]) <= kTolerance * code;
    }
  }
  const auto best = static_cast<int>(std::ranges::max_element(matches) - matches.begin());
  // A plain shape, such as a dark coat, fits the speeds beside its own nearly as well. Strokes do
  // not.
  const auto at = [&](int index) { return matches[std::clamp(index, 0, 2 * kMaxSpeed)]; };
  const int beside = std::max(best > 0 ? at(best - 1) : 0, best < 2 * kMaxSpeed ? at(best + 1) : 0);
  const bool sure = samples >= kMinSamples && at(best) - beside > kMinLead * samples;
  return sure ? best - kMaxSpeed : 0;
}

template <class T>
void mend_row(T* __restrict out, const RowsAround<T> rows, int width, int speed, int code) {
  const auto apart = [](T a, T b) { return static_cast<T>(std::max(a, b) - std::min(a, b)); };
  const auto tolerance = static_cast<T>(kTolerance * code);
  const auto contrast = static_cast<T>(kContrast * code);
  for (int x = 2 * std::abs(speed); x < width - 2 * std::abs(speed); ++x) {
    const auto change = [&](const std::array<const T*, 3>& line) {
      return std::max(apart(line[0][x - 2 * speed], line[1][x]),
                      apart(line[2][x + 2 * speed], line[1][x]));
    };
    const T before = rows.previous[x - speed];
    const T after = rows.next[x + speed];
    const auto mean = static_cast<T>((before + after + 1) / 2);
    const T most = std::max(apart(before, after), std::max(change(rows.above), change(rows.below)));
    // What stands still is exact already, unless one stroke has taken another's place.
    const T still = std::max(apart(rows.previous[x], out[x]), apart(rows.next[x], out[x]));
    const bool wanted = (still != 0) | (apart(mean, out[x]) > contrast);
    // A correction must be far larger than the doubt in it, or it only adds noise.
    const bool sure = (most <= tolerance) & (apart(mean, out[x]) / 4 >= most);
    out[x] = (sure & wanted) ? mean : out[x];
  }
}

template <class T>
void follow(const FieldWindow& fields, const Picture& out) {
  const PictureFormat& format = out.format;
  const int guide = format.model == ColourModel::kRgb ? 1 : 0;
  const auto row = [&](int offset, int y) { return fields.row<T>(offset, guide, y); };
  // With more in motion than a few bands, it is the picture that moves.
  const int most = std::clamp(format.height / kBandRows / 4, 3, kMaxBands);
  std::array<int, kMaxBands> moving{};
  int count = 0;
  for (int y = fields.missing_row(kBandRows / 4); y < format.height; y += kBandRows) {
    if (!moves(row(-1, y), row(1, y), format.width, kContrast * format.code_size())) continue;
    if (count == most) return;
    moving[count++] = y;
  }
  for (const int middle : std::span(moving).first(count)) {
    const int speed = find_speed(row(-1, middle), row(1, middle), format.width, format.code_size());
    for (int p = 0; p < format.planes && speed != 0; ++p) {
      const int across = format.is_chroma(p) ? 1 << format.chroma_shift_x : 1;
      const int down = format.is_chroma(p) ? 1 << format.chroma_shift_y : 1;
      const int end = std::min((middle + kBandRows) / down, format.plane_height(p));
      if (speed % across != 0) continue;
      for (int y = fields.missing_row(std::max(middle - kBandRows, 0) / down / 2); y < end;
           y += 2) {
        mend_row(out.plane<T>(p).row(y), RowsAround<T>::of(fields, p, y), format.plane_width(p),
                 speed / across, format.code_size());
      }
    }
  }
}

}  // namespace

void follow_tickers(const FieldWindow& fields, const Picture& out) {
  if (!fields.has(-2) || !fields.has(-1) || !fields.has(1) || !fields.has(2)) return;
  with_sample_type(out.format, [&]<class T>(T) { follow<T>(fields, out); });
}

}  // namespace scanline
