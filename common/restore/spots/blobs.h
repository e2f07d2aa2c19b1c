// Joins the samples that the detector marks into blobs.
#pragma once

#include <span>
#include <vector>

#include "common/restore/spots/comparison.h"

namespace scanline::spots {

// Samples from `left` up to `right`, of one row.
struct Span {
  int y;
  int left;
  int right;
  int blob;
};

struct Blob {
  int left, top, right, bottom;  // The last two are outside it.
  int first_span, spans;
  int area;
  int seen_again;  // In how many of the neighbours, in its place or along the motion.
  bool held;       // It is in the very same place in one of them.
  float nearest;  // How far the most like of those is from it, as a share of how far the middle is.
  float relief;   // How far it stands out from the samples round it, as a share of `contrast`.
  float x, y;     // Its middle, with y in rows of the frame.
  float contrast;  // The mean of own - middle.
  float level;     // The mean of own.
  float marked;    // The means of the detector's two logits.
  float spot;
  float score;  // The logit that it is a spot, by itself. The finder sets it.
  // (cos 2a, sin 2a) of the angle at which it lies, times 0 if it is round, up to 1 for a line.
  float lie_x, lie_y;

  int width() const { return right - left; }
  int height() const { return bottom - top; }
};

struct Blobs {
  std::vector<Blob> blobs;
  std::vector<Span> spans;  // Blob by blob.

  std::span<const Span> spans_of(const Blob& blob) const {
    return std::span(spans).subspan(blob.first_span, blob.spans);
  }
};

// The detector's two outputs for one run, in dense::kUnit.
struct RunLogits {
  std::array<int16_t, kBlockWidth> marked;
  std::array<int16_t, kBlockWidth> spot;
};

class BlobJoiner {
 public:
  // `logits` are those of the comparison's suspects. A row of the view is `row_height` of the
  // frame.
  void join(const Comparison& comparison, std::span<const RunLogits> logits, int row_height,
            Blobs& out);

 private:
  struct Piece {
    Span span;  // Its `blob` is an earlier piece of the same blob, or itself.
    float weight = 0;
    float spot = 0;
    float marked = 0;
  };

  void find_pieces(const Comparison& comparison, std::span<const RunLogits> logits);
  int root(int piece);
  void link();

  std::vector<Piece> pieces_;
};

}  // namespace scanline::spots
