#include "common/signal/capture/dropouts.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

namespace scanline {
namespace {

constexpr int kBatchFields = 512;
constexpr int kFurthestRows = 32;

int colour_step(const CompositeFormat& format) {
  if (format.system == System::kSecam) return 2;
  constexpr double kTolerance = 0.07;  // Cycles: 25° of hue, in the systems that never repeat.
  const double cycles = format.subcarrier_hz() / format.line_rate();
  const int unit = format.is_pal() ? 2 : 1;
  int step = unit;
  while (std::abs(std::remainder(step * cycles, 1)) > kTolerance) step += unit;
  return step;
}

}  // namespace

Dropout Dropout::clamped(int field, int row, int start, int end) {
  const auto narrow = [](int value) { return static_cast<int16_t>(std::clamp(value, -1, 32767)); };
  return {field, narrow(row), narrow(start), narrow(end)};
}

std::span<const Dropout> in_fields(std::span<const Dropout> sorted, int64_t begin, int64_t end) {
  const auto first_from = [&](int64_t field) {
    return std::partition_point(sorted.begin(), sorted.end(),
                                [&](const Dropout& one) { return one.field < field; });
  };
  return {first_from(begin), first_from(end)};
}

DropoutRepair::DropoutRepair(const CompositeFormat& format, DropoutSource source)
    : format_(format),
      colour_step_(colour_step(format)),
      source_(std::move(source)),
      lost_(format.width, format.field_rows) {}

std::span<const Dropout> DropoutRepair::dropouts_of(int64_t field) {
  if (const int64_t start = field - field % kBatchFields; start != batch_start_) {
    batch_start_ = start;
    batch_.clear();
    source_(start, start + kBatchFields, batch_);
    std::sort(batch_.begin(), batch_.end(),
              [](const Dropout& a, const Dropout& b) { return a.field < b.field; });
  }
  return in_fields(batch_, field, field + 1);
}

void DropoutRepair::repair(int64_t field, int parity, const Plane<uint16_t>& samples) {
  const std::span<const Dropout> dropouts = dropouts_of(field);
  const Rows picture{(format_.first_active_row + 1 - parity) / 2,
                     (format_.end_active_row + 1 - parity) / 2};
  const auto mark = [&](uint8_t lost) {
    for (const Dropout& one : dropouts) {
      if (one.row < picture.begin || one.row >= picture.end) continue;
      const int start = std::clamp<int>(one.start, 0, format_.width);
      uint8_t* row = lost_.row(one.row);
      std::fill(row + start, row + std::clamp<int>(one.end, start, format_.width), lost);
    }
  };
  if (dropouts.empty()) return;
  mark(1);
  for (int y = picture.begin; y < picture.end; ++y) {
    const uint8_t* row = lost_.row(y);
    const uint8_t* row_end = row + format_.width;
    for (const uint8_t* end = row; end != row_end;) {
      const uint8_t* start = std::find(end, row_end, 1);
      end = std::find(start, row_end, 0);
      if (start == end) break;
      conceal({y, static_cast<int>(start - row), static_cast<int>(end - row)}, picture, samples);
    }
  }
  mark(0);
}

bool DropoutRepair::is_sound(int row, const Run& run, Rows picture) const {
  if (row < picture.begin || row >= picture.end) return false;
  const uint8_t* lost = lost_.row(row);
  return std::none_of(lost + std::max(run.start - 2, 0),
                      lost + std::min(run.end + 2, format_.width), std::identity{});
}

// out = low(near) + far - low(far). low() is the filter 1 0 2 0 1, which has no gain at the
// subcarrier. near and far are each the mean of the sound rows at some distance.
void DropoutRepair::conceal(const Run& run, Rows picture, const Plane<uint16_t>& samples) const {
  using Pair = std::pair<const uint16_t*, const uint16_t*>;
  const auto nearest = [&](int step) -> std::optional<Pair> {
    for (int distance = step; distance <= kFurthestRows; distance += step) {
      const bool above = is_sound(run.row - distance, run, picture);
      const bool below = is_sound(run.row + distance, run, picture);
      if (!above && !below) continue;
      return Pair(samples.row(run.row + (above ? -distance : distance)),
                  samples.row(run.row + (below ? distance : -distance)));
    }
    return std::nullopt;
  };
  std::optional<Pair> far = nearest(colour_step_);
  if (!far) return;
  if (format_.system == System::kSecam) far->second = far->first;
  const Pair near = nearest(1).value_or(*far);
  const auto sum = [](const Pair& rows, int x) { return rows.first[x] + rows.second[x]; };
  const auto low = [&](const Pair& rows, int x) {
    const int left = x >= 2 ? x - 2 : x + 2;
    const int right = x + 2 < samples.width ? x + 2 : x - 2;
    return sum(rows, left) + 2 * sum(rows, x) + sum(rows, right);
  };
  for (int x = run.start; x < run.end; ++x) {
    const int eightfold = low(near, x) + 4 * sum(*far, x) - low(*far, x);
    samples.row(run.row)[x] = std::clamp((eightfold + 4) >> 3, 0, UINT16_MAX);
  }
}

}  // namespace scanline
