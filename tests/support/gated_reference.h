// The formulas of common/gated/model.h, in doubles and a sample at a time.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "common/gated/model.h"

namespace scanline::test {

class GatedReference {
 public:
  using Source = std::function<double(int source, int x, int y)>;

  GatedReference(const GatedModel& model, int width, double code, bool bytes, Source source)
      : model_(model), width_(width), code_(code), bytes_(bytes), source_(std::move(source)) {}

  std::vector<double> row(int y) const {
    std::vector<double> out(width_);
    std::vector<double> weights;
    for (int x = 0; x < width_; ++x) {
      if (x % model_.cell_columns == 0)
        weights = cell_weights(x / model_.cell_columns, y / model_.cell_rows);
      for (size_t t = 0; t < model_.taps.size(); ++t)
        out[x] += weights[t] * term(model_.taps[t], x, y);
    }
    return out;
  }

 private:
  double term(const GatedTerm& term, int x, int y, bool rounded = false) const {
    const std::function<double(int, int)> sum = [&](int first, int count) -> double {
      if (count == 0) return 0;
      const GatedSample sample = term.samples[first];
      if (count == 1) return source_(sample.source, x + sample.column, y + sample.row);
      const double exact = sum(first, count / 2) + sum(first + count / 2, count / 2);
      return rounded ? count * std::ceil(exact / count) : exact;
    };
    return sum(0, term.plus) - sum(term.plus, term.minus);
  }

  double mean(const GatedTerm& feature, int column, int row) const {
    const int columns = model_.cell_columns;
    const int rows = model_.cell_rows;
    column = std::clamp(column, 0, (width_ - 1) / columns);
    double sum = 0;
    for (int i = 0; i < rows * columns; ++i) {
      sum +=
          std::abs(term(feature, column * columns + i % columns, row * rows + i / columns, bytes_));
    }
    return sum / (rows * columns * code_);
  }

  // Both are exact at powers of two, and straight between.
  static double rough_log2(double value) {
    const int whole = std::ilogb(value);
    return whole + std::ldexp(value, -whole) - 1;
  }
  static double rough_exp(double value) {
    const double power = std::max(value, -40.0) / std::log(2);
    return std::ldexp(1 + power - std::floor(power), static_cast<int>(std::floor(power)));
  }

  static std::vector<double> through(const GatedLayer& layer, std::vector<double> in) {
    in.push_back(1);
    std::vector<double> out(layer.outputs);
    for (size_t i = 0; i < layer.weights.size(); ++i)
      out[i % layer.outputs] += layer.weights[i] * in[i / layer.outputs];
    return out;
  }

  std::vector<double> cell_weights(int column, int row) const {
    std::vector<double> values;
    for (const GatedTerm& feature : model_.features) values.push_back(mean(feature, column, row));
    for (const GatedTerm& feature : model_.features.first(model_.pooled)) {
      values.push_back(0);
      for (int i = 0; i < 9; ++i)
        values.back() += mean(feature, column + i % 3 - 1, row + i / 3 - 1) / 9;
    }
    for (double& value : values) value = rough_log2(value + kFeatureFloor);
    for (const GatedLayer& layer : model_.gate) {
      values = through(layer, values);
      if (&layer == &model_.gate.back()) break;
      for (double& value : values) value = std::max(value, 0.0);
    }
    const double most = *std::max_element(values.begin(), values.end());
    for (double& value : values) value = rough_exp(value - most);
    const double sum = std::accumulate(values.begin(), values.end(), 0.0);
    for (double& value : values) value /= sum;
    return through(model_.bank, values);
  }

  const GatedModel& model_;
  int width_;
  double code_;
  bool bytes_;
  Source source_;
};

}  // namespace scanline::test
