#include "common/flow/flow.h"

#include <cmath>

#include "common/taps/rows.h"

namespace scanline {
namespace {

// Of refinement. A far field starts from the flow to the near one, which is nearly right.
constexpr int kSearchSteps = 2;
constexpr int kExtendSteps = 1;
constexpr int kSmallestWidth = 40;

}  // namespace

// A field is aliased vertically, and the aliases do not move with the picture: (1, 2, 1) / 4 takes
// out the worst. It also makes bilinear interpolation good enough.
void Pyramid::build(const PaddedImage& image) {
  row_.resize(image.width() + 4);
  float* const smooth = row_.data() + 1;
  const PaddedImage* source = &image;
  levels_ = 0;
  do {
    const int step = levels_ == 0 ? 1 : 2;
    PaddedImage& level = images_[levels_++];
    level.resize(divide_up(source->width(), step), divide_up(source->height(), step));
    for (int y = 0; y < level.height(); ++y) {
      const auto line = [&](int offset) { return source->row(y * step + offset) - 1; };
      mix_rows(smooth - 1, {{line(-1), 0.25F}, {line(0), 0.5F}, {line(1), 0.25F}},
               source->width() + 3);
      float* out = level.row(y);
      if (step == 1) {
        mix_rows(out, {{smooth - 1, 0.25F}, {smooth, 0.5F}, {smooth + 1, 0.25F}}, level.width());
      } else {
        for (int x = 0; x < level.width(); ++x) {
          out[x] = 0.25F * (smooth[2 * x - 1] + smooth[2 * x + 1]) + 0.5F * smooth[2 * x];
        }
      }
      level.pad(y);
    }
    source = &level;
  } while (levels_ < kMostLevels && source->width() >= 2 * kSmallestWidth &&
           source->height() >= 2 * kPatchRows);
}

// The places worth trying for one block. One that is all but tried already is left out.
class Flow::Guesses {
 public:
  void add(float x, float y) {
    for (const Motion& known : all()) {
      if (std::abs(known.x - x) + std::abs(known.y - y) < 0.5F) return;
    }
    items_[count_++] = {x, y};
  }
  std::span<const Motion> all() const { return {items_.data(), count_}; }

 private:
  std::array<Motion, 24> items_;
  size_t count_ = 0;
};

// A block also tries its left neighbour's motion. Rows are independent, so threads cannot matter.
template <class Guess>
void Flow::match_level(const PaddedImage& from, const PaddedImage& to, int steps,
                       const Workers& workers, const Guess& guess) {
  grid_.columns = divide_up(from.width(), kFlowColumns);
  grid_.rows = divide_up(from.height(), kFlowRows);
  grid_.blocks.resize(static_cast<size_t>(grid_.columns) * grid_.rows);
  workers.bands(grid_.rows, 2, [&](int begin, int end, int) {
    for (int row = begin; row < end; ++row) {
      Motion* blocks = &grid_.blocks[row * grid_.columns];
      for (int column = 0; column < grid_.columns; ++column) {
        Guesses guesses;
        guess(column, row, guesses);
        if (column > 0) guesses.add(blocks[column - 1].x, blocks[column - 1].y);
        blocks[column] = match_patch(from, to, column * kFlowColumns - kFlowColumns / 2,
                                     row * kFlowRows - kFlowRows / 2, guesses.all(), steps);
      }
    }
  });
}

void Flow::search(const Pyramid& from, const Pyramid& to, float rest, const Workers& workers) {
  rest_ = rest;
  for (int level = from.levels() - 1; level >= 0; --level) {
    std::swap(grid_, coarser_);
    const float still = std::ldexp(rest, -level);
    const bool top = level == from.levels() - 1;
    match_level(from.level(level), to.level(level), kSearchSteps, workers,
                [&](int column, int row, Guesses& guesses) {
                  if (top) {
                    for (const float y : {0.0F, -2.0F, 2.0F}) {
                      for (const float x : {0.0F, -2.5F, 2.5F, -5.0F, 5.0F})
                        guesses.add(x, still + y);
                    }
                    return;
                  }
                  // The block's parent, and those beyond it on the block's side, which a moving
                  // edge may part.
                  const int side = column % 2 == 0 ? -1 : 1;
                  const int end = row % 2 == 0 ? -1 : 1;
                  for (const auto& [dx, dy] :
                       {std::pair{0, 0}, {2 * side, 0}, {0, 2 * end}, {-side, -end}}) {
                    const Motion& coarse = coarser_.at(column / 2 + dx, row / 2 + dy);
                    guesses.add(2 * coarse.x, 2 * coarse.y);
                  }
                  guesses.add(0, still);
                });
  }
}

void Flow::extend(const Flow& halfway, const Pyramid& from, const Pyramid& to,
                  const Workers& workers) {
  match_level(from.level(0), to.level(0), kExtendSteps, workers,
              [&](int column, int row, Guesses& guesses) {
                for (const int dy : {0, -2, 2}) {
                  const Motion& half = halfway.at(column + dy / 2, row + dy);
                  guesses.add(2 * half.x, 2 * (half.y - halfway.rest_));
                }
              });
}

}  // namespace scanline
