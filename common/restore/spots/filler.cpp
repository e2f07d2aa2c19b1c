#include "common/restore/spots/filler.h"

#include <cmath>

namespace scanline::spots {
namespace {

using motion::kPhaseBits;
using motion::kPhases;

constexpr int kPiece = 32;  // Columns of a blob that share one motion and one set of weights.

// How far a dropout reaches beyond what is marked, in luma samples and rows. A deck blurs its ends,
// and its colour is narrow and late, and the mean of two lines.
struct Spread {
  int left, right, down;
};
constexpr Spread kInLuma = {1, 1, 0};
constexpr Spread kInColour = {6, 10, 1};

template <class T>
Plane<T> as_samples(Plane<uint8_t> bytes) {
  constexpr int kSize = sizeof(T);
  return {reinterpret_cast<T*>(bytes.data), bytes.stride / kSize, bytes.width / kSize,
          bytes.height};
}

int magenta(const PictureFormat& format, int plane) {
  constexpr std::array kRgb = {255, 0, 255};
  constexpr std::array kYuv = {106, 202, 222};
  const int code = format.model == ColourModel::kYuv ? kYuv[plane] : kRgb[plane];
  return code * format.code_size();
}

}  // namespace

void SpotFiller::fill(Views& views, int index, const Spots& spots, bool show, const Picture& out) {
  const PictureFormat& format = out.format;
  for (int p = 0; p < format.colour_planes() && !spots.found.empty(); ++p) {
    const bool chroma = format.is_chroma(p);
    const Job job = {views,
                     index,
                     spots,
                     p,
                     chroma ? format.chroma_shift_x : 0,
                     chroma ? format.chroma_shift_y : 0,
                     chroma && spots.tape};
    const Plane<uint8_t> bytes = motion::rows_of(out, p, views[index].rows);
    // Resizing keeps the zeros, and adds only more.
    masks_[chroma].resize(format.plane_width(p), bytes.height);
    mask_ = masks_[chroma].view();
    mark(job, 1);
    with_sample_type(format, [&]<class T>(T) {
      for (const Blob* blob : spots.found) fill_blob(job, *blob, show, as_samples<T>(bytes));
    });
    mark(job, 0);
  }
}

SpotFiller::Box SpotFiller::in_plane(const Job& job, const Span& span, Plane<const uint8_t> mask) {
  const Spread more = job.smeared ? kInColour : job.spots.tape ? kInLuma : Spread{};
  return {std::max(span.left - more.left, 0) >> job.shift_x, span.y >> job.shift_y,
          std::min(((span.right - 1 + more.right) >> job.shift_x) + 1, mask.width),
          std::min(((span.y + more.down) >> job.shift_y) + 1, mask.height)};
}

void SpotFiller::mark(const Job& job, uint8_t value) {
  for (const Blob* blob : job.spots.found) {
    for (const Span& span : job.spots.all->spans_of(*blob)) {
      const Box box = in_plane(job, span, mask_);
      for (int y = box.top; y < box.bottom; ++y) {
        std::fill_n(mask_.row(y) + box.left, box.width(), value);
      }
    }
  }
}

template <class T>
void SpotFiller::fill_blob(const Job& job, const Blob& blob, bool show, Plane<T> out) {
  const PictureFormat& format = job.views.format();
  const Box whole = in_plane(job, {0, blob.left, blob.right}, mask_);
  for (int left = whole.left; left < whole.right; left += kPiece) {
    Box piece = {left, out.height, std::min(left + kPiece, whole.right), 0};
    for (const Span& span : job.spots.all->spans_of(blob)) {
      const Box part = in_plane(job, span, mask_);
      if (part.right <= piece.left || part.left >= piece.right) continue;
      piece.top = std::min(piece.top, part.top);
      piece.bottom = std::max(piece.bottom, part.bottom);
    }
    if (piece.top >= piece.bottom) continue;
    const Box box = {std::max(piece.left - 2, 0), std::max(piece.top - 1, 0),
                     std::min(piece.right + 2, out.width), std::min(piece.bottom + 1, out.height)};
    read_box<T>(job, box);
    find_gaps(job, piece, box);
    const float change = mend_gaps(static_cast<float>(format.code_size()));
    // Colour is left alone unless the spot shows in it, by more than the neighbours differ.
    if (format.is_chroma(job.plane) && change < 1 && !show) continue;
    for (const Gap& gap : gaps_) {
      const int code = show ? magenta(format, job.plane) : static_cast<int>(std::lrint(gap.plain));
      out.row(box.top + gap.at / box.width())[box.left + gap.at % box.width()] =
          static_cast<T>(std::clamp(code, 0, format.max_code()));
    }
  }
}

template <class T>
void SpotFiller::read_box(const Job& job, const Box& box) {
  const int width = box.width();
  const auto samples = [&](int offset) {
    return as_samples<const T>(job.views[job.index + offset].bytes(job.plane));
  };
  spoilt_.resize(box.size());
  own_.resize(box.size());
  for (int y = box.top; y < box.bottom; ++y) {
    std::copy_n(mask_.row(y) + box.left, width, &spoilt_[(y - box.top) * width]);
    std::copy_n(samples(0).row(y) + box.left, width, &own_[(y - box.top) * width]);
  }
  for (int k = 0; k < kNeighbours; ++k) {
    const Plane<const T> other = samples(job.spots.neighbours->offsets[k]);
    motion::Shift shift = job.spots.neighbours->motion[k].near(
        (box.left + box.right) << job.shift_x >> 1, (box.top + box.bottom) << job.shift_y >> 1);
    shift = {shift.x >> job.shift_x, shift.y >> job.shift_y};
    const float right = static_cast<float>(shift.x & (kPhases - 1)) / kPhases;
    const float below = static_cast<float>(shift.y & (kPhases - 1)) / kPhases;
    const int left = box.left + (shift.x >> kPhaseBits);
    others_[k].resize(box.size());
    std::array<float, kPiece + 5> line;
    for (int y = box.top; y < box.bottom; ++y) {
      const T* upper = other.clamped_row(y + (shift.y >> kPhaseBits));
      const T* lower = other.clamped_row(y + (shift.y >> kPhaseBits) + 1);
      const auto down = [&](int x) { return upper[x] + below * (lower[x] - upper[x]); };
      if (left >= 0 && left + width < other.width) {
        for (int x = 0; x <= width; ++x) line[x] = down(left + x);
      } else {
        for (int x = 0; x <= width; ++x) line[x] = down(std::clamp(left + x, 0, other.width - 1));
      }
      float* row = &others_[k][(y - box.top) * width];
      for (int x = 0; x < width; ++x) row[x] = line[x] + right * (line[x + 1] - line[x]);
    }
  }
}

void SpotFiller::find_gaps(const Job& job, const Box& piece, const Box& box) {
  const int width = box.width();
  gaps_.clear();
  for (int y = piece.top; y < piece.bottom; ++y) {
    for (int x = piece.left; x < piece.right; ++x) {
      Gap gap = {(y - box.top) * width + x - box.left};
      if (spoilt_[gap.at] == 0) continue;
      float total = 0;
      const auto look = [&](int way, int step, int room) {
        int distance = 1;
        while (distance <= room && spoilt_[gap.at + distance * step] != 0) ++distance;
        if (distance > room) return;
        gap.from[way] = gap.at + distance * step;
        total += gap.weights[way] = 1.0F / distance;
      };
      look(0, -width, y - box.top);
      look(1, width, box.bottom - 1 - y);
      // A streak fades along its line, so the samples at its ends are no guide.
      if (!job.spots.tape || total == 0) {
        look(2, -1, x - box.left);
        look(3, 1, box.right - 1 - x);
      }
      for (float& weight : gap.weights) weight = total > 0 ? weight / total : 0;
      gaps_.push_back(gap);
    }
  }
}

// Leaves the result in `plain`. Gives the mean square of the change, over what chance would give.
float SpotFiller::mend_gaps(float code_size) {
  const float floor = code_size * code_size;
  std::array<float, kNeighbours> errors{};
  std::array<float, kNeighbours> sums{};
  int sound = 0;
  for (size_t at = 0; at < own_.size(); ++at) {
    if (spoilt_[at] != 0) continue;
    ++sound;
    for (int k = 0; k < kNeighbours; ++k) {
      const float error = own_[at] - others_[k][at];
      sums[k] += error;
      errors[k] += error * error;
    }
  }
  // A neighbour with a spot of its own there has a detail that the others lack.
  std::array<float, kNeighbours> strays{};
  float detail = 0;
  for (Gap& gap : gaps_) {
    const auto drawn = [&](const std::vector<float>& from) {
      float sum = 0;
      for (int way = 0; way < 4; ++way) sum += gap.weights[way] * from[gap.from[way]];
      return sum;
    };
    gap.plain = drawn(own_);
    for (int k = 0; k < kNeighbours; ++k) gap.details[k] = others_[k][gap.at] - drawn(others_[k]);
    const auto [a, b, c, d] = gap.details;
    const float middle =
        (std::max(std::min(a, b), std::min(c, d)) + std::min(std::max(a, b), std::max(c, d))) / 2;
    detail += middle * middle;
    for (int k = 0; k < kNeighbours; ++k) {
      strays[k] += (gap.details[k] - middle) * (gap.details[k] - middle);
    }
  }
  const auto count = static_cast<float>(gaps_.size());
  std::array<float, kNeighbours> weights;
  float total = 0;
  float error = 0;
  for (int k = 0; k < kNeighbours; ++k) {
    const float round = sound > 0 ? (errors[k] - sums[k] * sums[k] / sound) / sound : 0;
    const float own = std::max(round, 0.0F) + strays[k] / count + floor;
    total += weights[k] = floor * floor / (own * own);
    error += weights[k] * own;
  }
  error /= total;
  const float share = detail / (detail + count * error / 4);
  float change = 0;
  for (Gap& gap : gaps_) {
    const bool lone = gap.weights == std::array<float, 4>{};
    for (int k = 0; k < kNeighbours; ++k) {
      gap.plain += (lone ? 1 : share) * weights[k] / total * gap.details[k];
    }
    change += (gap.plain - own_[gap.at]) * (gap.plain - own_[gap.at]);
  }
  return change / (count * error);
}

}  // namespace scanline::spots
