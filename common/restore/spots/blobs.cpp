#include "common/restore/spots/blobs.h"

#include <cmath>
#include <tuple>

#include "common/engines/dense/tile_layer.h"

namespace scanline::spots {
namespace {

// A sample that is wrongly filled loses less than a spot's edge that is left.
constexpr int kMinMark = -dense::kUnit;
constexpr int kMaxGap = 3;  // Samples. A noisy streak crosses the picture's level again and again.

void seek_again(const Comparison& comparison, std::span<const Span> spans, Blob& blob) {
  const auto distance = [&](const CodePlane& other) {
    int64_t sum = 0;
    for (const Span& span : spans) {
      const uint8_t* own = comparison.own().row(span.y);
      const uint8_t* row = other.row(span.y);
      for (int x = span.left; x < span.right; ++x) sum += std::abs(own[x] - row[x]);
    }
    return sum;
  };
  const auto usual = static_cast<float>(distance(comparison.middle()) + 1);
  blob.nearest = 1;
  for (int k = 0; k < kNeighbours; ++k) {
    if (comparison.is_repeat(k)) continue;
    const float in_place = distance(comparison.unmoved(k)) / usual;
    const float share = std::min(in_place, distance(comparison.warped(k)) / usual);
    blob.held |= 3 * in_place < 1;
    blob.seen_again += 3 * share < 1 ? 1 : 0;
    blob.nearest = std::min(blob.nearest, share);
  }
}

// Against the samples just outside each end of each span, and above and below the whole. The side
// on which it stands out least counts.
float relief_of(const Comparison& comparison, std::span<const Span> spans, const Blob& blob) {
  const CodePlane& own = comparison.own();
  float left = 0;
  float right = 0;
  for (const Span& span : spans) {
    left += own.row(span.y)[span.left - 2];
    right += own.row(span.y)[span.right + 1];
  }
  const auto beyond = [&](const Span& span, int rows) {
    const int x = (span.left + span.right) / 2;
    return static_cast<float>(own.row(span.y + rows)[x]);
  };
  float relief = 1;
  for (const float side : {left / blob.spans, right / blob.spans, beyond(spans.front(), -2),
                           beyond(spans.back(), 2)}) {
    relief = std::min(relief,
                      (blob.level - side) / (blob.contrast + std::copysign(1.0F, blob.contrast)));
  }
  return std::max(relief, -0.5F);
}

}  // namespace

void BlobJoiner::find_pieces(const Comparison& comparison, std::span<const RunLogits> logits) {
  pieces_.clear();
  for (size_t index = 0; index < logits.size(); ++index) {
    const RunLogits& run = logits[index];
    if (std::ranges::max(run.marked) < kMinMark) continue;
    const auto [left, y] = comparison.suspects()[index];
    const uint8_t* own = comparison.own().row(y);
    const uint8_t* middle = comparison.middle().row(y);
    for (int x = left; x < std::min(left + kBlockWidth, comparison.own().width()); ++x) {
      if (run.marked[x - left] < kMinMark) continue;
      if (pieces_.empty() || pieces_.back().span.y != y ||
          pieces_.back().span.right + kMaxGap < x) {
        pieces_.push_back({{y, x, x, static_cast<int>(pieces_.size())}});
      }
      Piece& piece = pieces_.back();
      const auto weight = static_cast<float>(1 + std::abs(own[x] - middle[x]));
      piece.span.right = x + 1;
      piece.weight += weight;
      piece.marked += weight * run.marked[x - left];
      piece.spot += weight * run.spot[x - left];
    }
  }
}

int BlobJoiner::root(int piece) {
  while (pieces_[piece].span.blob != piece) {
    piece = pieces_[piece].span.blob = pieces_[pieces_[piece].span.blob].span.blob;
  }
  return piece;
}

// Pieces touch if they are in neighbouring rows, and meet at a corner at least.
void BlobJoiner::link() {
  int first = 0;  // No piece before this can touch the current one, or a later.
  for (int index = 0; index < std::ssize(pieces_); ++index) {
    const Span span = pieces_[index].span;
    const auto passed = [&](const Span& other) {
      return other.y < span.y - 1 || (other.y == span.y - 1 && other.right < span.left);
    };
    while (passed(pieces_[first].span)) ++first;
    for (int i = first; pieces_[i].span.y < span.y && pieces_[i].span.left <= span.right; ++i) {
      const int one = root(i);
      const int other = root(index);
      pieces_[std::max(one, other)].span.blob = std::min(one, other);
    }
  }
  for (int index = 0; index < std::ssize(pieces_); ++index) pieces_[index].span.blob = root(index);
  std::ranges::sort(pieces_, {}, [](const Piece& piece) {
    return std::tuple(piece.span.blob, piece.span.y, piece.span.left);
  });
}

void BlobJoiner::join(const Comparison& comparison, std::span<const RunLogits> logits,
                      int row_height, Blobs& out) {
  find_pieces(comparison, logits);
  link();
  out.blobs.clear();
  out.spans.clear();
  for (auto piece = pieces_.begin(); piece != pieces_.end();) {
    const Span first = piece->span;
    Blob blob = {first.left, first.y, first.right, 0, static_cast<int>(out.spans.size())};
    float weight = 0;
    float marked = 0;
    float spot = 0;
    double xx = 0;  // Moments about the first sample.
    double xy = 0;
    double yy = 0;
    for (; piece != pieces_.end() && piece->span.blob == first.blob; ++piece) {
      const Span span = out.spans.emplace_back(piece->span);
      blob.left = std::min(blob.left, span.left);
      blob.right = std::max(blob.right, span.right);
      blob.bottom = span.y + 1;
      ++blob.spans;
      weight += piece->weight;
      marked += piece->marked;
      spot += piece->spot;
      const int count = span.right - span.left;
      const double x = (span.left + span.right - 1) / 2.0 - first.left;
      const double y = (span.y - first.y) * row_height;
      blob.area += count;
      blob.x += count * x;
      blob.y += count * y;
      xx += count * (x * x + count * count / 12.0);
      xy += count * x * y;
      yy += count * (y * y + row_height * row_height / 12.0);
      for (int at = span.left; at < span.right; ++at) {
        blob.level += comparison.own().row(span.y)[at];
        blob.contrast -= comparison.middle().row(span.y)[at];
      }
    }
    blob.contrast = (blob.contrast + blob.level) / blob.area;
    blob.level /= blob.area;
    blob.marked = marked / (weight * dense::kUnit);
    blob.spot = spot / (weight * dense::kUnit);
    xx -= static_cast<double>(blob.x) * blob.x / blob.area;
    xy -= static_cast<double>(blob.x) * blob.y / blob.area;
    yy -= static_cast<double>(blob.y) * blob.y / blob.area;
    blob.lie_x = (xx - yy) / (xx + yy);
    blob.lie_y = 2 * xy / (xx + yy);
    blob.x = first.left + blob.x / blob.area;
    blob.y = first.y * row_height + blob.y / blob.area;
    seek_again(comparison, out.spans_of(blob), blob);
    blob.relief = relief_of(comparison, out.spans_of(blob), blob);
    out.blobs.push_back(blob);
  }
}

}  // namespace scanline::spots
