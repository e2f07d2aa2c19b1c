#include "common/fields/film.h"

#include <cstdlib>
#include <limits>

namespace scanline {
namespace {

constexpr int kBlockColumns = 64;
constexpr int kRowsSampled = 48;
constexpr int kGlance = 4;   // One in this many of those rows is enough to rule out most video.
constexpr float kNoise = 2;  // Mean differences up to this many 8-bit codes mean nothing.

using Block = FilmDetector::Block;

// Sums of step^2, step slope and slope^2, where the slope is across the two fields' mean.
template <class Sum>
std::array<float, 3> shear_sums(const Sum* a, const Sum* b, int count) {
  using Product = std::conditional_t<sizeof(Sum) == 2, int32_t, int64_t>;
  std::array<Product, 3> sums{};
  for (int x = 1; x < count - 1; ++x) {
    const Sum step = a[x] - b[x];
    const Sum slope = a[x + 1] + b[x + 1] - a[x - 1] - b[x - 1];
    sums[0] += Product{step} * step;
    sums[1] += Product{step} * slope;
    sums[2] += Product{slope} * slope;
  }
  return {static_cast<float>(sums[0]), static_cast<float>(sums[1]), static_cast<float>(sums[2])};
}

template <class T>
Block measure(const FieldWindow& fields, int y, int left, int right, float code) {
  using Sum = std::conditional_t<sizeof(T) == 1, int16_t, int32_t>;
  const int count = right - left;
  std::array<std::array<Sum, kBlockColumns>, 5> smooth;  // Each field's estimate of 8 line y.
  std::array<const T*, 5> near;
  for (int time = 0; time < 5; ++time) {
    const auto row = [&](int offset) { return fields.row<T>(time - 2, 0, y + offset) + left; };
    const bool has_line = time % 2 != 0;
    const T* above = row(has_line ? -2 : -1);
    const T* below = row(has_line ? 2 : 1);
    const T* middle = near[time] = row(has_line ? 0 : -1);
    for (int x = 0; x < count; ++x) {
      smooth[time][x] = has_line ? above[x] + below[x] + 6 * middle[x] : 4 * (above[x] + below[x]);
    }
  }
  const auto distance = [&](const auto* a, const auto* b) {
    int sum = 0;
    for (int x = 0; x < count; ++x) sum += std::abs(a[x] - b[x]);
    return static_cast<float>(sum) / (count * code);
  };
  Block block{.detail = distance(near[2], fields.row<T>(0, 0, y + 1) + left)};
  for (int i = 0; i < 4; ++i) {
    block.combing[i] = distance(smooth[i].data(), smooth[i + 1].data()) / 8;
    const auto [steps, both, slopes] = shear_sums(smooth[i].data(), smooth[i + 1].data(), count);
    block.energy[i] = steps;
    block.shear[i] = both * both / (slopes + 1024 * kBlockColumns * code * code);
  }
  for (int i = 0; i < 3; ++i) block.change[i] = distance(near[i], near[i + 2]);
  return block;
}

struct Votes {
  int yes = 0;
  int no = 0;

  void add(bool in_favour, bool against) {
    yes += in_favour ? 1 : 0;
    no += against ? 1 : 0;
  }
  bool carried() const { return yes > 2 + 8 * no; }
  bool open() const { return yes + 4 >= 4 * no; }
};

// The evidence that the field on one side is the centre's partner.
class Case {
 public:
  Case(const FieldWindow& fields, int side)
      : side_(side),
        own_(side < 0 ? 1 : 2),
        has_side_(fields.has(side)),
        has_opposite_(fields.has(-side)),
        has_beyond_(fields.has(2 * side)) {}

  void hear(const Block& block) {
    const float own = block.combing[own_];
    const float other = least_of_others([&](int pair) { return block.combing[pair]; });
    const float again = block.change[1 + side_];
    const float across = block.change[1];
    pair_.add(1.3F * own + kNoise / 4 < other, own > 1.3F * other + kNoise / 4);
    repeated_.add(again < kNoise / 2 && across > 2 * kNoise, again > kNoise);
    between_.add(across < kNoise / 2 && again > 2 * kNoise, across > kNoise);
    const bool moving = again > kNoise && (across > kNoise || !has_opposite_);
    const float plain = (own > 0.8F * other ? 1.0F : 3.0F) * (block.detail + kNoise);
    combed_ += moving && own > plain && own < 2 * again ? 1 : 0;
    ++blocks_;
    for (int pair = 0; pair < 4; ++pair) {
      energy_[pair] += block.energy[pair];
      shear_[pair] += block.shear[pair];
    }
  }

  // Whether hearing the rest of the blocks is worth while.
  bool open() const { return has_side_ && (pair_.open() || repeated_.open() || between_.open()); }

  // In a whole picture a shift explains under a tenth of the steps between lines.
  bool proven() const {
    if (!has_side_ || !(has_opposite_ || has_beyond_) || combed_ > 1 + blocks_ / 200) return false;
    const auto sheared = [&](int pair) { return shear_[pair] / (energy_[pair] + 1); };
    const bool alone_unsheared = sheared(own_) < 0.05F && least_of_others(sheared) > 0.15F;
    if (sheared(own_) < 0.12F && (pair_.carried() || (alone_unsheared && pair_.no < 2)))
      return true;
    return has_opposite_ && ((has_beyond_ && repeated_.carried()) || between_.carried());
  }

 private:
  // Over the pairs on either side of ours.
  template <class Figure>
  float least_of_others(const Figure& figure) const {
    constexpr float kNone = std::numeric_limits<float>::max();
    return std::min(has_opposite_ ? figure(own_ - side_) : kNone,
                    has_beyond_ ? figure(own_ + side_) : kNone);
  }

  int side_;
  int own_;  // Which of a block's four pairs is ours.
  bool has_side_;
  bool has_opposite_;
  bool has_beyond_;
  Votes pair_;      // These two weave better than either does with its other neighbour.
  Votes repeated_;  // The centre's field comes again after it.
  Votes between_;   // It is a repeat of the field on the centre's other side.
  int blocks_ = 0;
  int combed_ = 0;  // Blocks that would plainly comb, such as video titles over film.
  std::array<float, 4> energy_{};
  std::array<float, 4> shear_{};
};

}  // namespace

int FilmDetector::partner(const FieldWindow& fields, const Workers& workers) {
  const PictureFormat& format = fields.picture(0).format;
  const int inner = format.height / 2 - 2;  // Missing lines that have all their neighbours.
  const int rows = std::clamp(inner, 0, kRowsSampled);
  const int columns = divide_up(format.width, kBlockColumns);
  blocks_.resize(static_cast<size_t>(rows) * columns);
  std::array cases = {Case(fields, 1), Case(fields, -1)};
  // Hears the rows whose number, modulo kGlance, is from `first` to `end`.
  const auto hear = [&](int first, int end) {
    const auto chosen = [&](int row) { return row % kGlance >= first && row % kGlance < end; };
    with_sample_type(format, [&]<class T>(T) {
      workers.run(rows, [&](int row, int) {
        const int y = fields.missing_row(1 + (2 * row + 1) * inner / (2 * rows));
        for (int x = 0; chosen(row) && x < format.width; x += kBlockColumns) {
          blocks_[row * columns + x / kBlockColumns] = measure<T>(
              fields, y, x, std::min(x + kBlockColumns, format.width), format.code_size());
        }
      });
    });
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; chosen(row) && column < columns; ++column) {
        for (Case& each : cases) each.hear(blocks_[row * columns + column]);
      }
    }
  };
  hear(0, 1);
  if (!cases[0].open() && !cases[1].open()) return 0;
  hear(1, kGlance);
  return cases[0].proven() ? 1 : cases[1].proven() ? -1 : 0;
}

}  // namespace scanline
