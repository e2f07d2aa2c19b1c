#include "pipelines/scanline/pictures/signal.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "pipelines/scanline/av/formats.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr int kAcross = 32;
constexpr int kDown = 24;
constexpr int kPoints = kAcross * kDown;
constexpr int kMinSize = 16;
constexpr int kRegionSide = 8;  // Points.
constexpr int kRegions = kPoints / (kRegionSide * kRegionSide);
constexpr int kTapeRows = 480;

// In 8-bit codes. A deck's blue has Cb of 190 to 240 and luma under 90; the deepest sky is paler.
constexpr float kMinBlueCb = 180;
constexpr float kMaxBlueCr = 135;
constexpr float kMaxBlueLuma = 100;
constexpr float kMaxBlackLuma = 30;
constexpr float kFlat = 10;  // A capture card's noise stays within this.
// A deck writes PLAY and its counter in the corners. Words in the middle may be a title.
constexpr double kMinFlatShare = 0.9;
constexpr int kMaxMarksInTheMiddle = 1;
// In snow a point is as unlike its neighbour, and itself a frame ago, as it is unlike any other.
constexpr double kMinSnowContrast = 8;
constexpr double kMinSnowRatio = 0.85;
constexpr double kMinRegionRatio = 0.55;  // And it is so all over, as far as a few points can show.
constexpr double kMinSnowMotion = 0.6;    // The first of it is compared with a picture.
constexpr int kMaxRepeats = 2;  // A screen recorder stores each picture up to three times.

struct Point {
  float y;
  float cb;
  float cr;
};

Point point_at(const AVFrame& picture, const AVPixFmtDescriptor& layout, int x, int y,
               int components) {
  std::array<float, 3> parts = {0, 128, 128};
  const bool palette = (layout.flags & AV_PIX_FMT_FLAG_PAL) != 0;
  const bool rgb = (layout.flags & AV_PIX_FMT_FLAG_RGB) != 0;
  for (int c = 0; c < (layout.nb_components < 3 ? 1 : rgb ? 3 : components); ++c) {
    uint16_t code = 0;
    av_read_image_line(&code, const_cast<const uint8_t**>(picture.data), picture.linesize, &layout,
                       x >> (c > 0 ? layout.log2_chroma_w : 0),
                       y >> (c > 0 ? layout.log2_chroma_h : 0), c, 1, palette);
    parts[c] = std::ldexp(static_cast<float>(code), 8 - layout.comp[c].depth);
  }
  if (!rgb) return {parts[0], parts[1], parts[2]};
  const float luma = 0.299F * parts[0] + 0.587F * parts[1] + 0.114F * parts[2];
  return {16 + 0.859F * luma, 128 + 0.496F * (parts[2] - luma), 128 + 0.627F * (parts[0] - luma)};
}

// The colour of the whole picture, if it is of one.
std::optional<Point> flat_colour(const std::vector<Point>& points) {
  Point median{};
  for (const auto part : {&Point::y, &Point::cb, &Point::cr}) {
    std::vector<Point> sorted = points;
    std::ranges::nth_element(sorted, sorted.begin() + kPoints / 2, {}, part);
    median.*part = sorted[kPoints / 2].*part;
  }
  int marks = 0;
  int in_the_middle = 0;
  for (int n = 0; n < kPoints; ++n) {
    const Point& point = points[n];
    if (std::max({std::abs(point.y - median.y), std::abs(point.cb - median.cb),
                  std::abs(point.cr - median.cr)}) <= kFlat)
      continue;
    ++marks;
    in_the_middle += std::abs(2 * (n % kAcross) + 1 - kAcross) < kAcross / 2 &&
                     std::abs(2 * (n / kAcross) + 1 - kDown) < kDown / 2;
  }
  const bool flat = marks <= (1 - kMinFlatShare) * kPoints && in_the_middle <= kMaxMarksInTheMiddle;
  return flat ? std::optional(median) : std::nullopt;
}

}  // namespace

Signal SignalJudge::judge(const AVFrame& picture) {
  if (std::min(picture.width, picture.height) < kMinSize) return Signal::kPicture;
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(format_of(picture));
  // Inside any bars and the tear. Each column is a little lower, so that a line of words is met.
  const int left = picture.width / 16;
  const int top = picture.height / 16;
  const int line = 2 * std::max(picture.height / kTapeRows, 1);  // To the next of the field.
  std::vector<Point> points;
  std::array<double, kRegions> near{};
  for (int n = 0; n < kPoints; ++n) {
    const int x = left + n % kAcross * (picture.width - 2 * left) / kAcross;
    const int y =
        top + (n / kAcross * 4 + n % 4) * (picture.height - 2 * top - 2 * line) / (kDown * 4);
    points.push_back(point_at(picture, layout, x, y, 3));
    // The next line and the one after it, by turns, so that no pitch of stripes is missed by both.
    const float below = point_at(picture, layout, x, y + line * (1 + n % 2), 1).y;
    near[n / kAcross / kRegionSide * (kAcross / kRegionSide) + n % kAcross / kRegionSide] +=
        std::abs(below - points.back().y) / (kRegionSide * kRegionSide);
  }
  const double detail = std::accumulate(near.begin(), near.end(), 0.0) / kRegions;
  double far = 0;
  double moved = 0;
  const bool first = last_.empty();
  last_.resize(kPoints);
  for (int n = 0; n < kPoints; ++n) {
    far += std::abs(points[n].y - points[(n + kPoints / 2 + kAcross / 3) % kPoints].y) / kPoints;
    moved += std::abs(points[n].y - std::exchange(last_[n], points[n].y)) / kPoints;
  }
  interest_ = detail + (first ? 0 : std::min(moved, detail));

  if (far > kMinSnowContrast && detail > kMinSnowRatio * far &&
      std::ranges::min(near) > kMinRegionRatio * far) {
    const bool renewed = first ? hasty_ : moved > kMinSnowMotion * far;
    flurries_ += renewed;
    repeats_ = renewed ? 0 : repeats_ + 1;
    return renewed || (flurries_ > 1 && repeats_ <= kMaxRepeats) ? Signal::kSnow : Signal::kPicture;
  }
  flurries_ = 0;
  const std::optional<Point> colour = flat_colour(points);
  if (colour && colour->cb >= kMinBlueCb && colour->cr <= kMaxBlueCr && colour->y <= kMaxBlueLuma)
    return Signal::kBlue;
  return colour && colour->y <= kMaxBlackLuma ? Signal::kBlack : Signal::kPicture;
}

void BlankLog::see(const AVFrame& picture) {
  const Signal signal = judge_.judge(picture);
  if (!is_blank(signal)) return finish(picture.pts);
  from_ = from_.value_or(picture.pts);
  (signal == Signal::kBlue ? blue_ : snow_) = true;
}

void BlankLog::finish(Time end) {
  constexpr Time kShortest = kSecond / 10;  // One picture alone may be a fine pattern.
  const std::optional<Time> from = std::exchange(from_, std::nullopt);
  const char* seen = blue_ && snow_ ? "blue screen and snow" : blue_ ? "a blue screen" : "snow";
  blue_ = snow_ = false;
  if (!from || end - *from < kShortest) return;
  notices_.met(
      {"no-signal", *from, end,
       "From " + clock_text(*from) + " to " + clock_text(end) + " there is only " + seen + "."},
      "blank stretches");
}

}  // namespace scanline::command
