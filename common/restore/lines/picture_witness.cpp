#include "common/restore/lines/picture_witness.h"

#include <cmath>

#include "common/measure/quantile.h"
#include "common/measure/solve.h"

namespace scanline::lines {
namespace {

constexpr int kMaxJolts = 4 * kFramesAround - 1;
// So many lines err alike that they count as one.
constexpr float kLinesAlike = 2 / (1 - kLikeness);
constexpr float kJoltVariance = 6;  // In variances of the errors: 1 + 4 + 1.

// How unevenly real scenes move, fitted on the training clips. Variances are in samples squared.
constexpr float kMinUneven = 0.03F;
constexpr float kMinPartVariance = 0.1F;
constexpr float kJoltPerSpeed = 0.1F;
constexpr float kParallax = 0.005F;  // The share of a shake's variance that differs with depth.
constexpr float kLeanDamping = 32;   // In lines. Cameras roll far less than they turn.
// Most of what a good run of jolts leaves unexplained is slow down the field, and stays unmended
// anyway.
constexpr float kSlowShare = 0.85F;

// a + b (y / height - 1 / 2), by weighted least squares.
class Slant {
 public:
  Slant(size_t height, double shift_damping, double lean_damping)
      : height_(static_cast<double>(height)), normal_{{{shift_damping, 0}, {0, lean_damping}}} {}

  void add(size_t y, double value, double weight) {
    const std::array terms = {1.0, y / height_ - 0.5};
    for (const int i : {0, 1}) {
      for (const int j : {0, 1}) normal_[i][j] += weight * terms[i] * terms[j];
      side_[i] += weight * terms[i] * value;
    }
  }
  void fit() { side_ = solve(normal_, side_); }
  float at(size_t y) const { return static_cast<float>(side_[0] + side_[1] * (y / height_ - 0.5)); }

 private:
  double height_;
  SquareMatrix<2> normal_;
  std::array<double, 2> side_{};
};

// Jolts in the order of time, and the errors of the fields that they span.
class Run {
 public:
  // With D the second difference and V the jolts' variances over the errors', the errors are
  // D' (D D' + V)^-1 jolts. D D' has the rows (1, -4, 6, -4, 1), and is factored here as L P L'.
  // The error that is wanted is that of the field `away` from this jolt.
  void add(float jolt, float variance, int away) {
    float share = away == 0 ? -2 : std::abs(away) == 1 ? 1 : 0;  // Its column of D.
    const float far = inverse_[1];
    const float near = (-4 - near_) * inverse_[0];
    const float inverse = 1 / (6 + variance - near * (-4 - near_) - far);
    jolt -= near * jolts_[0] + far * jolts_[1];
    share -= near * shares_[0] + far * shares_[1];
    error_ += share * jolt * inverse;
    explained_ += share * share * inverse;
    near_ = near;
    inverse_ = {inverse, inverse_[0]};
    jolts_ = {jolt, jolts_[0]};
    shares_ = {share, shares_[0]};
  }
  float error() const { return error_; }
  float explained() const { return explained_; }  // The share of the error's variance.

 private:
  float near_ = 0;
  std::array<float, 2> inverse_{};
  std::array<float, 2> jolts_{};
  std::array<float, 2> shares_{};
  float error_ = 0;
  float explained_ = 0;
};

}  // namespace

void PictureWitness::open(Views& views, const Workers& workers) {
  views_ = &views;
  workers_ = workers;
  matches_.next_frame();
  jolts_.next_frame();
}

const LineMatch& PictureWitness::match(int from) {
  return matches_.get({views_->key(from), views_->key(from + 1)},
                      [&](LineMatch& out) { matcher_.match(*views_, from, out, workers_); });
}

// A field's errors are in its matches with both neighbours. Those round about speak for a field
// that is at a cut or moves too fast.
float PictureWitness::wobble(int index) {
  std::array<float, 7> around{};
  size_t count = 0;
  for (int from = index - 3; from < index + 3; ++from) {
    if (views_->has(from) && views_->has(from + 1)) around[count++] = match(from).wobble;
  }
  const bool between = views_->has(index - 1) && views_->has(index + 1);
  const float own = between ? std::min(match(index - 1).wobble, match(index).wobble) : 0;
  return std::max(own, median(std::span(around).first(count))) / 2;
}

const PictureWitness::Jolts& PictureWitness::jolts(int index) {
  const Recent<Jolts>::Key key = {views_->key(index - 1), views_->key(index),
                                  views_->key(index + 1)};
  return jolts_.get(key, [&](Jolts& out) {
    pool_parts(match(index - 1), match(index), out);
    // A shaking camera jolts every line.
    std::vector<Jolt>& lines = out.lines;
    Slant shake(lines.size(), 1e-3, kLeanDamping);
    const auto weight = [](const Jolt& line) { return 1 / (1 + line.noise + line.uneven); };
    for (size_t y = 0; y < lines.size(); ++y) shake.add(y, lines[y].size, weight(lines[y]));
    shake.fit();
    out.lost = std::min(match(index - 1).wobble, match(index).wobble) == 0;
    Pool square;
    Pool nod;
    Pool uneven;
    for (size_t y = 0; y < lines.size(); ++y) {
      lines[y].size -= shake.at(y);
      square.add(lines[y].size * lines[y].size, weight(lines[y]));
      uneven.add(lines[y].uneven, weight(lines[y]));
      nod.add(lines[y].down + lines[y].up, weight(lines[y]));
      lines[y].uneven += kParallax * shake.at(y) * shake.at(y);
    }
    out.mean_square = square.mean().offset;
    out.doubt = uneven.mean().offset + (out.lost ? kUnknownVariance : 0);
    out.shift = shake.at(lines.size() / 2);
    // Both neighbours lie half a row from this field.
    out.nod = 2 * nod.mean().offset - ((*views_)[index].rows == motion::Rows::kOdd ? 2 : -2);
  });
}

void PictureWitness::pool_parts(const LineMatch& before, const LineMatch& after, Jolts& out) {
  const int height = views_->height();
  out.lines.resize(height);
  parts_.resize(after.segments);
  for (int y = 0; y < height; ++y) {
    Pool pool;
    Pool down;
    Pool up;
    for (int s = 0; s < after.segments; ++s) {
      const LineMatch::Cell& next = after.line(y)[s];
      const auto row = static_cast<int>(y + 0.5F - before.line(y)[s].down);
      const LineMatch::Cell& last = before.line(std::clamp(row, 0, height - 1))[s];
      // What moves fast seldom moves evenly.
      const float speed = kJoltPerSpeed * (next.across + last.across) / 2;
      parts_[s] = {next.across - last.across,
                   1 / (next.variance + last.variance + speed * speed + kMinPartVariance)};
      pool.add(parts_[s]);
      down.add(next.down, parts_[s].weight);
      up.add(last.down, parts_[s].weight);
    }
    // Parts that disagree with the rest lose their say.
    const float noise = 1 / pool.mean().weight;
    Pool spread;
    for (int round = 0; round < 2; ++round) {
      const float middle = pool.mean().offset;
      pool = spread = {};
      for (const Witness& part : parts_) {
        const float square = (part.offset - middle) * (part.offset - middle);
        const float weight = part.weight / (1 + square * part.weight / 4);
        pool.add(part.offset, weight);
        spread.add(square, weight);
      }
    }
    out.lines[y] = {pool.mean().offset, noise, spread.mean().offset / 2, down.mean().offset,
                    -up.mean().offset};
  }
}

void PictureWitness::read(int index, float wobble, std::span<Evidence> out) {
  constexpr int kMiddle = kMaxJolts / 2;
  std::array<const Jolts*, kMaxJolts> fields{};
  for (int i = 0; i < kMaxJolts; ++i) {
    const int other = index + i - kMiddle;
    if (views_->has(other - 1) && views_->has(other + 1)) fields[i] = &jolts(other);
  }
  const int height = static_cast<int>(out.size());
  const float usual = wobble * kVariancePerWobble;
  for (int y = 0; y < height; ++y) {
    std::array<const Jolt*, kMaxJolts> path{};
    for (const int step : {-1, 1}) {
      float row = y + 0.5F;
      for (int i = kMiddle; i >= 0 && i < kMaxJolts && row >= 0 && row < height; i += step) {
        if (fields[i] == nullptr) continue;
        path[i] = &fields[i]->lines[static_cast<int>(row)];
        row += step > 0 ? path[i]->down : path[i]->up;
      }
    }
    const float variance = usual * bend_at(y);
    Run run;
    float noise = kUnknownVariance;
    for (int i = 0; i < kMaxJolts; ++i) {
      if (path[i] == nullptr) continue;
      const Jolt& jolt = *path[i];
      // Jolts beyond what the deck explains, in the line or in its field, are the scene's.
      const float excess =
          std::max(jolt.size * jolt.size - 5 * kJoltVariance * variance, 0.0F) +
          (fields[i]->lost
               ? 4 * fields[i]->mean_square
               : std::max(fields[i]->mean_square - 2 * kJoltVariance * usual, 0.0F) / 2);
      const int away = i - kMiddle;
      run.add(jolt.size, (jolt.noise + jolt.uneven + excess + kMinUneven) / variance, away);
      if (std::abs(away) <= 1) noise = std::min(noise, jolt.noise);
    }
    // The smoother applies the prior itself, so it is taken out again here.
    const float explained = std::min(run.explained(), 0.99F);
    if (explained < 0.01F) continue;
    const float doubt = variance * (1 - explained) / explained;
    out[y].drifting = {run.error() / explained, 1 / (2 * noise + doubt * (1 - explained) / 4)};
    out[y].drift = std::sqrt(doubt * (1 - kSlowShare * std::sqrt(explained)));
  }
}

float PictureWitness::shift(int index, float wobble) {
  constexpr int kMiddle = kMaxJolts / 2;
  const auto each_jolt = [&](const auto& job) {
    for (int other = index - kMiddle; other <= index + kMiddle; ++other) {
      if (views_->has(other - 1) && views_->has(other + 1)) job(jolts(other), other - index);
    }
  };
  Pool shifts;
  Pool nods;
  each_jolt([&](const Jolts& field, int /*away*/) {
    shifts.add(field.shift * field.shift, 1);
    nods.add(field.nod * field.nod, 1);
  });
  const float variance =
      wobble * kVariancePerWobble * std::min(kLinesAlike / views_->height(), 1.0F);
  const float shake = 2 * nods.mean().offset + kMinUneven +
                      2 * std::max(shifts.mean().offset - 3 * kJoltVariance * variance, 0.0F);
  Run run;
  each_jolt([&](const Jolts& field, int away) {
    run.add(field.shift, (shake + field.doubt) / variance, away);
  });
  return run.error();
}

void allow_for_shake(std::span<const Belief> known, std::span<Evidence> lines) {
  Slant shake(lines.size(), 1, 2 * kLeanDamping);
  for (size_t y = 0; y < lines.size(); ++y) {
    const Evidence& line = lines[y];
    if (line.drifting.weight == 0) continue;
    shake.add(y, line.drifting.offset - known[y].offset,
              1 / (known[y].variance + line.drift * line.drift));
  }
  shake.fit();
  for (size_t y = 0; y < lines.size(); ++y) lines[y].drifting.offset -= shake.at(y);
}

}  // namespace scanline::lines
