// The formulas of common/engines/gated/model.h, a sample at a time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <vector>

#include "common/engines/gated/model.h"

namespace scanline::test {

template <class Model>
class GatedReference {
 public:
  using Source = std::function<int(int source, int x, int y)>;
  using Numbers = std::vector<int>;

  // `code` is 1 for bytes, 256 for words and kSignedCode for signed samples.
  GatedReference(int width, int code, Source source)
      : width_(width), code_(code), source_(std::move(source)) {}

  // A row of cells, as [row][x].
  std::vector<Numbers> rows(int cell_row, int output = 0) const {
    const int cells = (width_ + kColumns - 1) / kColumns;
    std::vector<Numbers> sizes(3 * cells);
    for (int i = 0; i < 3 * cells; ++i) sizes[i] = sizes_of(i / 3, cell_row + i % 3 - 1);
    std::vector<Numbers> out(kCellRows, Numbers(width_));
    for (int cell = 0; cell < cells; ++cell) {
      Numbers inputs;
      for (const int size : sizes[3 * cell + 1]) inputs.push_back(input_of(size + kFeatureFloor));
      for (int f = 0; f < Model::kPooled; ++f) {
        int sum = 9 * kFeatureFloor;
        for (int i = 0; i < 9; ++i)
          sum += sizes[3 * std::clamp(cell + i / 3 - 1, 0, cells - 1) + i % 3][f];
        inputs.push_back(input_of(std::min(sum, 65535)));
      }
      const Numbers weights = weights_for(inputs);
      for (int x = cell * kColumns; x < std::min(width_, (cell + 1) * kColumns); ++x) {
        for (int r = 0; r < kCellRows; ++r)
          out[r][x] = filter(weights, output, x, cell_row * kCellRows + r);
      }
    }
    return out;
  }

 private:
  static constexpr int kColumns = Model::kCellColumns;
  static constexpr int kTaps = Model::kTaps.size();
  static constexpr int kWeightBits = Model::kAveraged ? 6 : 14;

  static int held(int64_t value) {
    return static_cast<int>(std::clamp<int64_t>(value, -32768, 32767));
  }
  static int mean(int a, int b) { return (a + b + 1) / 2; }
  static int64_t rounded(int64_t value, int bits) { return (value + (1 << (bits - 1))) >> bits; }

  int side(const GatedSample* samples, int count, int x, int y) const {
    if (count == 0) return 0;
    if (count == 1) return source_(samples->source, x + samples->column, y + samples->row);
    const int first = side(samples, count / 2, x, y);
    const int second = side(samples + count / 2, count / 2, x, y);
    return Model::kAveraged ? mean(first, second) : first + second;
  }

  int term(const GatedTerm& term, int x, int y) const {
    const int value = side(term.samples.data(), term.plus, x, y) -
                      side(term.samples.data() + term.plus, term.minus, x, y);
    return Model::kAveraged ? value : held(value);
  }

  int size_of(const GatedTerm& feature, int left, int columns, int row) const {
    if (columns == 16)
      return (size_of(feature, left, 8, row) + size_of(feature, left + 8, 8, row)) / 2;
    int sum = 0;
    for (int x = left; x < left + columns; ++x) {
      const auto at = [&](int r) { return std::abs(term(feature, x, row * kCellRows + r)); };
      sum += code_ == 1 ? at(0) + at(1) + at(2) + at(3)
                        : mean(mean(at(0), at(1)), mean(at(2), at(3))) * 32 / code_;
    }
    return code_ == 1 ? sum : held(sum) / columns;
  }

  Numbers sizes_of(int column, int row) const {
    Numbers sizes;
    for (const GatedTerm& feature : Model::kFeatures)
      sizes.push_back(size_of(feature, column * kColumns, kColumns, row));
    return sizes;
  }

  static int input_of(int size) {
    const int whole = std::ilogb(size);
    return 16 * (whole - 2) + (16 * size >> whole) - 16;
  }

  static Numbers through(const auto& weights, const auto& biases, Numbers in) {
    in.resize(in.size() + in.size() % 2);
    Numbers sums(biases.begin(), biases.end());
    const int8_t* weight = weights.data();
    for (size_t i = 0; i < in.size(); i += 2) {
      for (int& sum : sums) {
        sum = held(sum + held(weight[0] * in[i] + weight[1] * in[i + 1]));
        weight += 2;
      }
    }
    return sums;
  }

  static Numbers shares_for(const Numbers& inputs) {
    Numbers values = through(Model::kHiddenWeights, Model::kHiddenBiases, inputs);
    for (int& value : values) value = std::clamp(value / 32, 0, 255);
    values = through(Model::kLogitWeights, Model::kLogitBiases, values);
    const int most = *std::max_element(values.begin(), values.end());
    int sum = 0;
    for (int& value : values) {
      value = 4 * std::max(0, 8191 - (most - value));
      for (int squaring = 0; squaring < 4; ++squaring) value = rounded(value * value, 15);
      sum += value /= 16;
    }
    const auto scale = std::lround(0x1p25F / static_cast<float>(sum));
    for (int& value : values) value = rounded(16 * value * scale, 15);
    for (int& value : values)
      value = Model::kAveraged ? std::min<int>(rounded(value, 6), 255) : value;
    return values;
  }

  Numbers weights_for(const Numbers& inputs) const {
    const Numbers shares = shares_for(inputs);
    Numbers weights;
    int before = 0;
    for (int t = 0; t < kTaps; ++t) {
      int64_t sum = 0;
      for (size_t k = 0; k < shares.size(); ++k)
        sum += shares[k] * Model::kBank[(k / 2 * (kTaps + kTaps % 2) + t) * 2 + k % 2];
      if (!Model::kAveraged) {
        weights.push_back(rounded(sum, 14));
        continue;
      }
      const int so_far = t == kTaps - 1 ? 1 << kWeightBits : rounded(sum, 8);
      weights.push_back(so_far - before);
      before = so_far;
    }
    return weights;
  }

  int filter(const Numbers& weights, int output, int x, int y) const {
    constexpr int kOwnTaps = kTaps / outputs_of<Model>();
    int64_t sum = 0;
    for (int t = output * kOwnTaps; t < (output + 1) * kOwnTaps; ++t)
      sum += int64_t{weights[t]} * term(Model::kTaps[t], x, y);
    sum = rounded(sum, kWeightBits);
    return Model::kAveraged ? std::clamp<int>(sum, 0, code_ == 1 ? 255 : 65535) : held(sum);
  }

  int width_;
  int code_;
  Source source_;
};

}  // namespace scanline::test
