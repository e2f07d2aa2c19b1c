#include "common/scan/bob.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/scan/history.h"

namespace scanline {
namespace {

constexpr int kGroups = 24;    // Of four rows, spread down the picture.
constexpr int kColumns = 180;  // About so many are read across it.
// Rows that were made up are this much nearer their formula than the others, even after a codec.
constexpr double kMadeUp = 0.2;
constexpr double kOwnRows = 0.5;
constexpr double kMinDetail = 3;  // Mean square, in 8-bit codes: more than rounding.
// Evidence counts for as much as it has been steady, since a camera's shake can outweigh the
// bounce.
constexpr float kMinGain = 3;
constexpr float kMaxGain = 25;
constexpr float kMaxOdds = 8;
constexpr float kMemory = 0.12F;
constexpr float kLostField = 0.0005F;

using Column = std::array<float, 4>;

// Calls visit(a, b) with four samples down a column of each picture, from an even row, in 8-bit
// codes. Returns how many times.
template <class Visit>
int for_columns(const Picture& first, const Picture& second, const Visit& visit) {
  const PictureFormat& format = first.format;
  const int plane = format.model == ColourModel::kRgb ? 1 : 0;
  const float scale = 1.F / static_cast<float>(format.code_size());
  // Uneven steps fall on every place in a codec's blocks and a scaler's phases.
  const int across = format.width / kColumns | 1;
  const int down = 2 * (format.height / (2 * kGroups) | 1);
  int count = 0;
  with_sample_type(format, [&]<class T>(T) {
    const auto column = [&](const Plane<const T>& from, int x, int y) {
      const auto at = [&](int row) { return scale * static_cast<float>(from.row(y + row)[x]); };
      return Column{at(0), at(1), at(2), at(3)};
    };
    const Plane<const T> a = first.plane<const T>(plane);
    const Plane<const T> b = second.plane<const T>(plane);
    for (int y = 0, group = 0; y + 4 <= format.height; y += down + 2 * (group++ % 3 / 2)) {
      for (int x = 0; x < format.width; x += across, ++count)
        visit(column(a, x, y), column(b, x, y));
    }
  });
  return count;
}

float square(float value) { return value * value; }

}  // namespace

RowFill find_row_fill(const Picture& picture) {
  std::array<float, 2> steps{};  // From an even row to the next, and from an odd one.
  std::array<float, 2> bends{};  // At an even row, and at an odd one.
  const int count = for_columns(picture, picture, [&](const Column& c, const Column& /*same*/) {
    steps[0] += square(c[0] - c[1]);
    steps[1] += square(c[1] - c[2]);
    bends[0] += square(c[1] - 2 * c[2] + c[3]);
    bends[1] += square(c[0] - 2 * c[1] + c[2]);
  });
  const auto [small_step, step] = std::minmax(steps[0], steps[1]);
  const auto [small_bend, bend] = std::minmax(bends[0], bends[1]);
  if (step <= kMinDetail * count) return RowFill::kUnknown;
  if (small_step < kMadeUp * step) return RowFill::kDoubled;
  if (small_bend < kMadeUp * bend && bend > kMinDetail * count)
    return bends[1] < bends[0] ? RowFill::kOddInterpolated : RowFill::kEvenInterpolated;
  return small_step > kOwnRows * step && small_bend > kOwnRows * bend ? RowFill::kNone
                                                                      : RowFill::kUnknown;
}

// Woven the wrong way round, one field is two rows out. On a slope of g codes a row, each bend is
// then 4g instead of 0. Motion adds alike to both ways.
float bounce(const Picture& first, const Picture& second) {
  float roughness = 0;
  float slopes = 0;
  const auto bends = [](const Column& top, const Column& bottom) {
    return square(top[0] - 2 * bottom[1] + top[2]) + square(bottom[1] - 2 * top[2] + bottom[3]);
  };
  for_columns(first, second, [&](const Column& a, const Column& b) {
    roughness += bends(b, a) - bends(a, b);
    slopes += square(a[0] - a[2]) + square(a[1] - a[3]) + square(b[0] - b[2]) + square(b[1] - b[3]);
  });
  return slopes > 0 ? roughness / (2 * slopes) : 0;
}

// Steady motion up or down moves a frame one way from the one before, and the other way from the
// one after, and so cancels.
const FieldPairer::Measured& FieldPairer::measure(const FrameWindow& frames, int offset) {
  const Frame& frame = *frames.at(offset);
  for (const Measured& known : measured_) {
    if (known.serial == frame.serial) return known;
  }
  Measured& fresh = measured_[oldest_++ % measured_.size()];
  fresh = {.serial = frame.serial, .fill = find_row_fill(frame.picture)};
  if (fresh.fill == RowFill::kOddInterpolated) fresh.evidence = 1;
  if (fresh.fill == RowFill::kEvenInterpolated) fresh.evidence = -1;
  if (fresh.fill != RowFill::kDoubled) return fresh;
  for (const Frame* other : {frames.at(offset - 1), frames.at(offset + 1)}) {
    if (other != nullptr) fresh.evidence += bounce(frame.picture, other->picture) / 2;
  }
  return fresh;
}

FieldPairer::Role FieldPairer::next(const FrameWindow& frames, std::optional<bool> top_first) {
  const int onward = FieldHistory::plays_backwards(frames) ? -1 : 1;
  const bool begins = frames.at(-onward) == nullptr || frames.at(-onward)->serial != last_;
  if (begins) parity_.start(0.5, kLostField);
  last_ = frames.current->serial;
  const float gain = std::clamp(mean_ / (variance_ + 1e-4F), kMinGain, kMaxGain);
  std::array<float, FrameWindow::kReach> odds{};
  for (int i = 0; i < std::ssize(odds) && frames.at(onward * i) != nullptr; ++i) {
    odds[i] = std::clamp(gain * measure(frames, onward * i).evidence, -kMaxOdds, kMaxOdds);
  }
  // With no evidence at all, a stream begins as its pairs do.
  constexpr float kSlightest = 0.1F;
  if (begins) odds[0] += top_first.value_or(true) == (onward > 0) ? kSlightest : -kSlightest;
  const auto [top, next_top] = parity_.advance(odds);
  const Measured& own = measure(frames, 0);
  Role role{
      .top = top > 0.5F, .taken = last_ == taken_, .evidence = own.evidence, .fill = own.fill};
  if (holds_one_field(own.fill)) {
    const float surprise = (role.top ? own.evidence : -own.evidence) - mean_;
    mean_ += kMemory * surprise;
    variance_ += kMemory * (surprise * surprise - variance_);
  }
  if (begins) began_top_ = role.top;
  const bool leads = role.top == (top_first.value_or(began_top_) == (onward > 0));
  if (!role.taken && leads && frames.at(onward) != nullptr && (next_top > 0.5F) != role.top) {
    role.partner = onward;
    taken_ = frames.at(onward)->serial;
  }
  return role;
}

void BobTally::add(const FieldPairer::Role& role) {
  constexpr int kPiece = 16;  // Frames, among which none is likely to be lost.
  if (in_piece_ == kPiece) end_run();
  piece_ += in_piece_++ % 2 == 0 ? role.evidence : -role.evidence;
  whole_ += role.fill == RowFill::kNone;
  single_ += holds_one_field(role.fill);
}

void BobTally::end_run() {
  sum_ += std::abs(std::exchange(piece_, 0.F));
  in_piece_ = 0;
}

float BobTally::bounce() const {
  constexpr double kMaxWhole = 0.02;
  if (single_ < kEnough || whole_ > kMaxWhole * single_) return 0;
  return (sum_ + std::abs(piece_)) / static_cast<float>(single_);
}

void weave_fields(const Picture& top, const Picture& bottom, const Picture& out,
                  const Workers& workers) {
  constexpr int kBandRows = 64;
  for_plane_bands(out.format, kBandRows, workers, [&](int p, int begin, int end, int) {
    const Plane<uint8_t> plane = out.bytes(p);
    for (int y = begin; y < end; ++y)
      std::copy_n((y % 2 == 0 ? top : bottom).bytes(p).row(y), plane.width, plane.row(y));
  });
}

}  // namespace scanline
