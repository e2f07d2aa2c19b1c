#include "common/signal/stripes/stripe_fit.h"

#include <cmath>

#include "common/signal/stripes/focus.h"

// The rows of the loop that follows do not overlap, so it can be vectorised without checks.
#ifdef __clang__
#define SCANLINE_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define SCANLINE_INDEPENDENT _Pragma("GCC ivdep")
#endif

namespace scanline {
namespace {

struct Direction {
  int across;
  int down;
};
constexpr std::array<Direction, 4> kDirections = {{{1, 0}, {0, 1}, {1, 1}, {-1, 1}}};

enum Pixel { kN, kA, kB, kPixelRows };
// Sums over a cell of products of the differences. All but the last make the normal equations.
enum Product { kAA, kAB, kBB, kAN, kBN, kNN, kProducts };
constexpr int kEquationRows = kNN;
constexpr int kProductRows = kProducts * kDirections.size();

constexpr int kRounds = 2;
constexpr float kFloor = 1e-4F;  // Misfit, summed over a cell, that counts as none.
constexpr std::array kWindow = {1.0F, 0.8F, 0.5F, 0.2F};  // In cells, from the centre outwards.
constexpr int kWindowReach = kWindow.size() - 1;
// Lines either side of a band, past which nothing has a say in the fit.
constexpr int kHalo = 2 * kRounds * kWindowReach + 2;
constexpr int kSpareRows = kPixelRows + int{kProducts};

void multiply_differences(const float* __restrict n, const float* __restrict a,
                          const float* __restrict b, float* __restrict sums, std::ptrdiff_t stride,
                          int width) {
  SCANLINE_INDEPENDENT
  for (int x = 0; x < width; ++x) {
    sums[kAA * stride + x] += a[x] * a[x];
    sums[kAB * stride + x] += a[x] * b[x];
    sums[kBB * stride + x] += b[x] * b[x];
    sums[kAN * stride + x] += a[x] * n[x];
    sums[kBN * stride + x] += b[x] * n[x];
    sums[kNN * stride + x] += n[x] * n[x];
  }
}

// The mean of each pair of `reach` columns, doubled. `in` is zero past the picture.
void sum_cells(float* __restrict out, const float* __restrict in, int cells, int reach) {
  if (reach == 1) {
    for (int x = 0; x < cells; ++x) out[x] = in[2 * x] + in[2 * x + 1];
    return;
  }
  for (int x = 0; x < cells; ++x) {
    float sum = 0;
    for (int k = 0; k < 2 * reach; ++k) sum += in[2 * reach * x + k];
    out[x] = sum / reach;
  }
}

}  // namespace

StripeFit::StripeFit(const Gratings& gratings)
    : gratings_(gratings),
      reach_(static_cast<int>(std::lround(gratings.period() / 4))),
      cells_(divide_up(gratings.width(), 2 * reach_)) {}

void StripeFit::normalise(const StripeLines& lines, int first, int count, Scratch& scratch) const {
  const int width = gratings_.width();
  const float white = gratings_.white();
  float* scale = scratch.rows.row(0);
  for (int line = 0; line < count; ++line) {
    const auto row = [&](int kind) { return scratch.pixels.row(line * kPixelRows + kind); };
    lines.load(row(kN), first + line);
    gratings_.transmission(row(kA), kRed, first + line);
    gratings_.transmission(row(kB), kBlue, first + line);
    gratings_.transmission(scale, kGreen, first + line);
    mix_rows(scale, {{scale, 1}, {row(kA), 1}, {row(kB), 1}}, width);
    if (gratings_[kGreen].striped() && (first + line) % 3 == 0) {
      // The three transmissions are equal here, and have only as much ripple as the focus leaves.
      // On the other lines they sum to a constant, so defocus lowers saturation and nothing else.
      float* focus = scratch.rows.row(1);
      float* share = row(kA);
      measure_focus(focus, gratings_, lines, first + line,
                    {scratch.rows.row(2), scratch.rows.row(3), scratch.rows.row(4)});
      for (int x = 0; x < width; ++x) share[x] = 0.5F + focus[x] * (share[x] - 0.5F);
      std::copy_n(share, width, row(kB));
      mix_rows(scale, {{share, 3}}, width);
    }
    for (int x = 0; x < width; ++x) scale[x] = 1 / scale[x];
    mix_rows(row(kN), {{row(kN), white}}, width);
    for (const int kind : {kN, kA, kB}) {
      multiply_rows(row(kind), row(kind), scale, width);
      extend_row(row(kind), width, reach_);  // The same for all three, so the equations hold.
    }
  }
}

void StripeFit::measure(int cell_row, int count, Scratch& scratch) const {
  const int width = gratings_.width();
  const Plane<float> rows = scratch.rows.view();
  int target = cell_row * kProductRows;
  for (const Direction direction : kDirections) {
    for (int p = 0; p < kProducts; ++p) std::fill_n(rows.row(kPixelRows + p), rows.width, 0.0F);
    for (int line = 2 * cell_row; line < std::min(2 * cell_row + 2, count); ++line) {
      for (const int kind : {kN, kA, kB}) {
        const auto at = [&](int side) {
          const int y = std::clamp(line + side * direction.down, 0, count - 1);
          return scratch.pixels.row(y * kPixelRows + kind) + side * direction.across * reach_;
        };
        mix_rows(rows.row(kind), {{at(0), 1}, {at(-1), -0.5F}, {at(1), -0.5F}}, width);
      }
      multiply_differences(rows.row(kN), rows.row(kA), rows.row(kB), rows.row(kPixelRows),
                           rows.stride, width);
    }
    for (int p = 0; p < kProducts; ++p) {
      sum_cells(scratch.products.row(target++), rows.row(kPixelRows + p), cells_, reach_);
    }
  }
}

// A direction's weight is one over its misfit, |n - a (R - G) - b (B - G)|^2 of the differences.
void StripeFit::weigh(int cell_row, Scratch& scratch) const {
  const float* __restrict red = scratch.colours.row(2 * cell_row);
  const float* __restrict blue = scratch.colours.row(2 * cell_row + 1);
  const auto products = [&](size_t direction, int product) {
    return scratch.products.row(cell_row * kProductRows + direction * kProducts + product);
  };
  const std::ptrdiff_t stride = scratch.products.view().stride;
  const int cells = cells_;
  for (size_t d = 0; d < kDirections.size(); ++d) {
    const float* __restrict sums = products(d, 0);
    float* __restrict weight = scratch.rows.row(d);
    SCANLINE_INDEPENDENT
    for (int x = 0; x < cells; ++x) {
      const auto sum = [&](int product) { return sums[product * stride + x]; };
      const float misfit = sum(kNN) +
                           red[x] * (red[x] * sum(kAA) + 2 * (blue[x] * sum(kAB) - sum(kAN))) +
                           blue[x] * (blue[x] * sum(kBB) - 2 * sum(kBN));
      weight[x] = kFloor / (kFloor + std::abs(misfit));
    }
  }
  const float* __restrict weights = scratch.rows.row(0);
  const std::ptrdiff_t weight_stride = scratch.rows.view().stride;
  float* __restrict total = scratch.rows.row(kDirections.size());
  for (int p = 0; p < kEquationRows; ++p) {
    const float* __restrict sums = products(0, p);
    for (int x = 0; x < cells; ++x) {
      float sum = 0;
      for (int d = 0; d < static_cast<int>(kDirections.size()); ++d) {
        sum += weights[d * weight_stride + x] * sums[d * kProducts * stride + x];
      }
      total[x] = sum;
    }
    extend_row(total, cells, kWindowReach);
    filter_row(scratch.equations.row(cell_row * kEquationRows + p), total, kWindow, cells);
  }
}

void StripeFit::solve(int cell_row, int cell_rows, Scratch& scratch) const {
  const int cells = cells_;
  for (int p = 0; p < kEquationRows; ++p) {
    std::array<Tap<float>, 2 * kWindowReach + 1> taps{};
    for (int k = -kWindowReach; k <= kWindowReach; ++k) {
      const int row = std::clamp(cell_row + k, 0, cell_rows - 1);
      taps[k + kWindowReach] = {scratch.equations.row(row * kEquationRows + p),
                                kWindow[std::abs(k)]};
    }
    mix_rows(scratch.rows.row(p), taps, cells);
  }
  const float* __restrict sums = scratch.rows.row(0);
  const std::ptrdiff_t stride = scratch.rows.view().stride;
  float* __restrict red = scratch.colours.row(2 * cell_row);
  float* __restrict blue = scratch.colours.row(2 * cell_row + 1);
  SCANLINE_INDEPENDENT
  for (int x = 0; x < cells; ++x) {
    // The ridge gives grey where the equations say nothing, as on a picture of one line.
    constexpr float kRidge = 2e-5F;
    const float scale = 1 / (sums[kAA * stride + x] + sums[kBB * stride + x] + 1e-20F);
    const auto sum = [&](int product) { return sums[product * stride + x] * scale; };
    const float aa = sum(kAA) + kRidge;
    const float bb = sum(kBB) + kRidge;
    const float inverse = 1 / (aa * bb - sum(kAB) * sum(kAB));
    red[x] = (bb * sum(kAN) - sum(kAB) * sum(kBN)) * inverse;
    blue[x] = (aa * sum(kBN) - sum(kAB) * sum(kAN)) * inverse;
  }
}

// Bilinear interpolation from the centres of the cells to a line's pixels.
void StripeFit::spread(float* out, int colour, int line, int cell_rows, Scratch& scratch) const {
  const int far = std::clamp(line / 2 + (line % 2 == 0 ? -1 : 1), 0, cell_rows - 1);
  float* row = scratch.rows.row(kSpareRows - 1);
  mix_rows(row,
           {{scratch.colours.row(line / 2 * 2 + colour), 0.75F},
            {scratch.colours.row(2 * far + colour), 0.25F}},
           cells_);
  extend_row(row, cells_, 1);
  const int size = 2 * reach_;
  for (int k = 0; k < size; ++k) {
    const float offset = (k + 0.5F) / size - 0.5F;
    const float* beside = row + (offset < 0 ? -1 : 1);
    for (int x = 0; x < cells_; ++x) {
      out[x * size + k] = row[x] + (beside[x] - row[x]) * std::abs(offset);
    }
  }
}

void StripeFit::decode(const StripeLines& lines, int begin, int end, Scratch& scratch,
                       RgbWriter& writer) const {
  const int width = gratings_.width();
  const int first = std::max(0, begin - kHalo);
  const int count = std::min(lines.count(), end + kHalo) - first;
  const int cell_rows = divide_up(count, 2);
  scratch.pixels.resize(width, count * kPixelRows, reach_);
  scratch.products.resize(cells_, cell_rows * kProductRows);
  scratch.equations.resize(cells_, cell_rows * kEquationRows);
  scratch.colours.resize(cells_, cell_rows * 2);
  scratch.rows.resize(cells_ * 2 * reach_, kSpareRows, kWindowReach);

  normalise(lines, first, count, scratch);
  for (int row = 0; row < cell_rows; ++row) measure(row, count, scratch);
  for (int row = 0; row < 2 * cell_rows; ++row) std::fill_n(scratch.colours.row(row), cells_, 0.0F);
  for (int round = 0; round < kRounds; ++round) {
    for (int row = 0; row < cell_rows; ++row) weigh(row, scratch);
    for (int row = 0; row < cell_rows; ++row) solve(row, cell_rows, scratch);
  }

  const RowTriple out = {scratch.rows.row(0), scratch.rows.row(1), scratch.rows.row(2)};
  for (int line = begin - first; line < end - first; ++line) {
    const auto row = [&](int kind) { return scratch.pixels.row(line * kPixelRows + kind); };
    spread(out[kRed], 0, line, cell_rows, scratch);
    spread(out[kBlue], 1, line, cell_rows, scratch);
    multiply_rows(row(kA), row(kA), out[kRed], width);
    multiply_rows(row(kB), row(kB), out[kBlue], width);
    mix_rows(out[kGreen], {{row(kN), 1}, {row(kA), -1}, {row(kB), -1}}, width);
    writer.write(lines.row(first + line), out);
  }
}

}  // namespace scanline
