#include "common/restore/edges/edge_meter.h"

#include <cmath>
#include <cstdlib>
#include <numeric>

#include "common/measure/guide.h"
#include "common/restore/edges/tear.h"

namespace scanline {
namespace {

constexpr int kMinSize = 64;             // A smaller picture has no room for a rim.
constexpr int kLineStep = 3;             // Odd, so that both fields are seen.
constexpr int kLit = 28;                 // Above black: clear of set-up and of noise.
constexpr int kHeightsPerBlanking = 14;  // D-10 carries 32 such rows in 608.
constexpr int kHeightsPerTear = 24;
constexpr int kWobble = 3;  // Samples either way, that lines may begin from a bar's edge.
// Shares of the lines or frames. A bar needs many at its edge, and all but none outside it.
constexpr float kAtEdge = 0.3F;
constexpr float kStrayInBlanking = 0.05F;  // Dropouts, and the bend at the top.
constexpr float kStrayInBox = 0.005F;      // Less than a logo or a subtitle.
constexpr float kMinAnalogueNoise = 0.6F;

float sum(const std::vector<float>& votes, int begin, int end) {
  const auto at = [&](int index) {
    return votes.begin() + std::clamp<int>(index, 0, votes.size());
  };
  return std::accumulate(at(begin), at(end), 0.0F);
}

float sum(const std::vector<float>& votes) { return sum(votes, 0, votes.size()); }

// How many of the first votes it takes to pass `count`.
int passing(const std::vector<float>& votes, float count) {
  int index = 0;
  while (index < std::ssize(votes) && (count -= votes[index]) >= 0) ++index;
  return index;
}

int count_above(const uint8_t* row, int count, int level) {
  const auto limit = static_cast<uint8_t>(level);
  int above = 0;
  for (int x = 0; x < count; ++x) above += row[x] > limit ? 1 : 0;
  return above;
}

// One end is blank where the next line of the field is lit, and the other end is lit.
bool is_half_line(Plane<const uint8_t> inward, int y, int black) {
  const int part = inward.width / 4;
  const auto lit = [&](int row, int left, int level) {
    return count_above(inward.row(row) + left, part, black + level);
  };
  const auto blank_at = [&](int blank, int other) {
    return 16 * lit(y, blank, kLit / 2) < part && 2 * lit(y + 2, blank, kLit) > part &&
           2 * lit(y, other, kLit) > part;
  };
  const int left = inward.width / kWidthsPerBar;
  const int right = inward.width - left - part;
  return blank_at(left, right) || blank_at(right, left);
}

// A wide bar is believed only with its like opposite. Alone, it is a shadow.
void keep_if_paired(int& first, int& second, int narrow, int tolerance) {
  if (std::abs(first - second) <= tolerance) return;
  for (int* bar : {&first, &second}) *bar = *bar > narrow ? 0 : *bar;
}

}  // namespace

void EdgeMeter::start(int width, int height) {
  width_ = width;
  height_ = height;
  frames_ = 0;
  for (SideVotes& side : sides_) {
    for (auto* votes : {&side.lit, &side.sharp}) votes->assign(3 * width / 8, 0);
    side.noise = 0;
  }
  for (EndVotes& end : ends_) {
    for (auto* votes : {&end.first_full, &end.marked, &end.half}) votes->assign(height / 3, 0);
  }
  torn_.assign(height / kHeightsPerTear, 0);
}

void EdgeMeter::fade(float share) {
  const auto scale = [share](std::vector<float>& votes) {
    // What is all but gone goes, before it turns into slow, denormal numbers.
    for (float& vote : votes) vote = vote > 1e-6F ? vote * share : 0;
  };
  frames_ *= share;
  for (SideVotes& side : sides_) {
    for (auto* votes : {&side.lit, &side.sharp}) scale(*votes);
    side.noise *= share;
  }
  for (EndVotes& end : ends_) {
    for (auto* votes : {&end.first_full, &end.marked, &end.half}) scale(*votes);
  }
  scale(torn_);
}

void EdgeMeter::add(const Picture& picture) {
  const PictureFormat& format = picture.format;
  if (format.width != width_ || format.height != height_) start(format.width, format.height);
  if (std::min(width_, height_) < kMinSize) return;
  const Plane<const uint8_t> codes = guide_codes(picture, spare_);
  const Plane<const uint8_t> upward = {codes.row(height_ - 1), -codes.stride, width_, height_};
  const int black = black_level(format);
  frames_ += 1;
  for (const Side side : {kLeftSide, kRightSide}) add_side(codes, side, black);
  add_end(codes, black, ends_[0]);
  add_end(upward, black, ends_[1]);
  add_tear(upward);
}

void EdgeMeter::add_side(Plane<const uint8_t> codes, Side side, int black) {
  SideVotes& votes = sides_[side];
  const int rim = height_ / kHeightsPerBlanking;
  const Plane<const uint8_t> lines = {codes.row(rim), kLineStep * codes.stride, width_,
                                      (height_ - 2 * rim) / kLineStep};
  const std::optional<BarLevel> bar = bar_level(lines, side, black);
  if (!bar) {
    votes.lit[0] += lines.height;
    return;
  }
  votes.noise += bar->noise;
  const int last = static_cast<int>(votes.lit.size()) - 1;
  for (int y = 0; y < lines.height; ++y) {
    const std::optional<BarEdge> edge = bar_edge(lines, y, side, bar->level, last);
    if (!edge) continue;
    const int place = std::min(static_cast<int>(std::lround(edge->place)), last);
    votes.lit[place] += 1;
    if (edge->contrast > 0) votes.sharp[place] += 1;
  }
}

void EdgeMeter::add_end(Plane<const uint8_t> inward, int black, EndVotes& votes) {
  for (int y = 0; y < std::ssize(votes.first_full); ++y) {
    const int lit = count_above(inward.row(y), width_, black + kLit);
    if (3 * lit > width_) {
      votes.first_full[y] += 1;
      for (int row = std::max(y - 2, 0); row < std::min<int>(y + 2, votes.half.size()); ++row) {
        if (is_half_line(inward, row, black)) votes.half[row] += 1;
      }
      return;
    }
    if (64 * lit > width_) votes.marked[y] += 1;
  }
}

void EdgeMeter::add_tear(Plane<const uint8_t> upward) {
  for (int y = 0; y < std::ssize(torn_); ++y) {
    if (is_torn(upward.row(y), upward.row(y + 2), upward.row(y + 4), width_)) torn_[y] += 1;
  }
}

int EdgeMeter::bar_width(const SideVotes& votes) const {
  const float lines = sum(votes.lit);
  const int first = passing(votes.lit, kStrayInBlanking * lines);
  const float at_edge = sum(votes.sharp, first, first + 2 * kWobble + 1);
  if (first == 0 || at_edge <= kAtEdge * lines) return 0;
  const int middle = passing(votes.sharp, sum(votes.sharp, 0, first) + at_edge / 2);
  const bool marked = sum(votes.lit, 0, first - 2 * kWobble) > kStrayInBox * lines;
  if (middle > width_ / kWidthsPerBar && marked) return 0;
  // An analogue edge takes one more sample to reach the picture's level.
  return middle + (votes.noise > kMinAnalogueNoise * frames_ ? 1 : 0);
}

int EdgeMeter::bar_height(const EndVotes& votes) const {
  const float frames = sum(votes.first_full);
  const int first = passing(votes.first_full, kStrayInBox * frames);
  return sum(votes.first_full, first, first + 3) > kAtEdge * frames ? first : 0;
}

int EdgeMeter::half_line_rows(const EndVotes& votes) const {
  int rows = std::min<int>(height_ / kHeightsPerBlanking + 2, votes.half.size());
  while (rows > 0 && votes.half[rows - 1] <= kAtEdge * frames_) --rows;
  return rows;
}

// The tear's first line differs from the one above it in frame after frame. It may wander by a
// line or two, so the votes of its neighbours count with its own.
int EdgeMeter::torn_rows() const {
  for (int y = static_cast<int>(torn_.size()) - 1; y >= 0; --y) {
    if (torn_[y] > kAtEdge * frames_ / 3 && sum(torn_, y - 3, y + 1) > 2 * kAtEdge * frames_) {
      return y + 1;
    }
  }
  return 0;
}

EdgeReading EdgeMeter::reading() const {
  if (width_ == 0 || frames_ == 0) return {};
  Margins blank = {bar_width(sides_[0]), bar_width(sides_[1]), bar_height(ends_[0]),
                   bar_height(ends_[1])};
  const int narrow = width_ / kWidthsPerBar;
  keep_if_paired(blank.left, blank.right, narrow, narrow);
  keep_if_paired(blank.top, blank.bottom, height_ / kHeightsPerBlanking, height_ / 16);
  // Subtitles in a letterbox are picture.
  for (const auto& [end, rows] : {std::pair{&ends_[0], &blank.top}, {&ends_[1], &blank.bottom}}) {
    const auto is_marked = [&](float count) { return count > kStrayInBlanking * frames_; };
    *rows =
        std::min<int>(*rows, std::ranges::find_if(end->marked, is_marked) - end->marked.begin());
  }

  const int tear = torn_rows();
  const std::array halves = {half_line_rows(ends_[0]), half_line_rows(ends_[1])};
  const Margins ragged = {blank.left > narrow ? 0 : blank.left,
                          blank.right > narrow ? 0 : blank.right, halves[0],
                          std::max(halves[1], tear)};
  blank.top = std::max(blank.top, ragged.top);
  blank.bottom = std::max(blank.bottom, ragged.bottom);
  const auto noisy = [&](Side side, int width) {
    return width > 0 && sides_[side].noise > kMinAnalogueNoise * frames_;
  };
  return {ragged, blank, noisy(kLeftSide, ragged.left) || noisy(kRightSide, ragged.right),
          halves[0] + halves[1] > 0, tear > 0};
}

}  // namespace scanline
