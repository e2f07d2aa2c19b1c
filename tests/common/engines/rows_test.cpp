// Suites named *Orc* run twice: as JIT code, and under ORC_CODE=backup.
#include "common/engines/taps/rows.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "tests/support/targets.h"

namespace scanline {
namespace {

constexpr std::array kWidths = {1, 15, 16, 17, 910, 1100};
constexpr int kGuard = 40;
constexpr int kCanary = 77;

// A third of the samples are at either end of the range.
template <class T>
std::vector<T> random_row(int width, int top, std::mt19937& random) {
  std::vector<T> row(width);
  for (T& sample : row) {
    const unsigned kind = random() % 6;
    sample = static_cast<T>(kind == 0 ? 0 : kind == 1 ? top : random() % (top + 1));
  }
  return row;
}

template <class T>
void expect_row(const std::vector<T>& got, const std::vector<double>& want, double tolerance) {
  for (size_t x = 0; x < got.size(); ++x) {
    ASSERT_NEAR(got[x], x < want.size() ? want[x] : kCanary, x < want.size() ? tolerance : 0) << x;
  }
}

template <class T>
void check_mix(int top, bool sixteenths, float largest) {
  std::mt19937 random(top);
  std::uniform_real_distribution<float> any_weight(-largest / 2, largest);
  for (int count = 1; count <= 10; ++count) {
    for (const int width : kWidths) {
      SCOPED_TRACE(testing::Message() << count << " taps, width " << width);
      std::vector<std::vector<T>> rows(count);
      std::vector<Tap<T>> taps;
      std::vector<double> want(width);
      for (std::vector<T>& row : rows) {
        row = random_row<T>(width, top, random);
        const float weight = any_weight(random);
        taps.push_back({row.data(), sixteenths ? std::round(weight * 16) / 16 : weight});
        for (int x = 0; x < width; ++x) want[x] += double{taps.back().weight} * row[x];
      }
      std::vector<T> got(width + kGuard, kCanary);
      if constexpr (std::is_same_v<T, float>) {
        mix_rows(got.data(), taps, width);
        expect_row(got, want, 1e-3);
      } else {
        mix_rows(got.data(), taps, width, top);
        for (double& value : want) {
          value = std::clamp<double>(sixteenths ? std::floor(value + 0.5) : value, 0, top);
        }
        expect_row(got, want, sixteenths ? 0 : 0.8);
      }
    }
  }
}

TEST(RowsOrc, SixteenthsAreExact) {
  check_mix<uint8_t>(255, true, 0.8F);
  check_mix<uint16_t>(1023, true, 0.8F);
  check_mix<uint16_t>(65535, true, 0.8F);
}

TEST(RowsOrc, OtherWeightsAreWithinOneCode) {
  for (const float largest : {0.8F, 5.0F}) {
    check_mix<uint8_t>(255, false, largest);
    check_mix<uint16_t>(65535, false, largest);
  }
  check_mix<float>(255, false, 0.8F);
}

TEST(RowsOrc, SymmetricFilterMatchesItsSum) {
  std::mt19937 random(2);
  const std::vector<float> all = {0.3F, 0.2F, 0, -0.1F, 0.05F, 0.04F, 0.03F, 0, 0.02F, 0.01F};
  for (size_t count = 1; count <= all.size(); ++count) {
    for (const int width : kWidths) {
      const int spacing = 1 + static_cast<int>(count % 2);
      const std::vector<float> row = random_row<float>(width + 2 * kGuard, 255, random);
      std::vector<double> want(width);
      for (int x = 0; x < width; ++x) {
        for (int k = 1 - static_cast<int>(count); k < static_cast<int>(count); ++k) {
          want[x] += all[std::abs(k)] * row[kGuard + x + k * spacing];
        }
      }
      std::vector<float> got(width + kGuard, kCanary);
      filter_row(got.data(), row.data() + kGuard, std::span(all).first(count), width, spacing);
      expect_row(got, want, 1e-3);
    }
  }
}

TEST(RowsOrc, TurnsACarrier) {
  std::mt19937 random(4);
  for (const int width : kWidths) {
    const std::vector<float> in = random_row<float>(width + 2, 255, random);
    const std::vector<float> p = random_row<float>(width, 4, random);
    const std::vector<float> q = random_row<float>(width, 4, random);
    std::vector<double> want(width);
    for (int x = 0; x < width; ++x) want[x] = in[x + 1] * p[x] + (in[x + 2] - in[x]) * q[x];
    std::vector<float> got(width + kGuard, kCanary);
    quadrature_row(got.data(), in.data() + 1, p.data(), q.data(), width);
    expect_row(got, want, 1e-3);
  }
}

template <class T>
void check_conversions(int top) {
  std::mt19937 random(3);
  for (const int width : kWidths) {
    const std::vector<T> codes = random_row<T>(width, top, random);
    std::vector<float> loaded(width + kGuard, kCanary);
    std::vector<float> squared = loaded;
    std::vector<T> stored(width + kGuard, kCanary);
    load_row(loaded.data(), codes.data(), width, {1.0F / top, -0.25F});
    multiply_rows(squared.data(), loaded.data(), loaded.data(), width);
    store_row(stored.data(), loaded.data(), width, top, {2.0F * top, 3});
    std::vector<double> want_loaded;
    std::vector<double> want_squared;
    std::vector<double> want_stored;
    for (const T code : codes) {
      const double value = double(code) / top - 0.25;
      want_loaded.push_back(value);
      want_squared.push_back(value * value);
      want_stored.push_back(std::clamp<double>(value * 2 * top + 3, 0, top));
    }
    expect_row(loaded, want_loaded, 1e-6);
    expect_row(squared, want_squared, 1e-6);
    expect_row(stored, want_stored, 0.52);
  }
}

TEST(RowsOrc, LoadsMultipliesAndStores) {
  check_conversions<uint8_t>(255);
  check_conversions<uint16_t>(1023);
  check_conversions<uint16_t>(65535);
}

using StoreRows = test::OnEachTarget;
SCANLINE_ON_EACH_TARGET(StoreRows);

template <class T>
void check_stores(int top) {
  check_conversions<T>(top);
  const auto full = static_cast<float>(top);
  const std::pair<float, int> cases[] = {{0.49F, 0},      {0.5F, 1},   {full - 0.6F, top - 1},
                                         {full + 1, top}, {-0.9F, 0},  {1e20F, top},
                                         {INFINITY, top}, {-1e20F, 0}, {NAN, 0}};
  for (const int width : {9, 131}) {
    std::vector<float> in(width);
    std::vector<T> want(width);
    for (int x = 0; x < width; ++x) std::tie(in[x], want[x]) = cases[x % std::size(cases)];
    std::vector<T> got(width);
    store_row(got.data(), in.data(), width, top);
    EXPECT_EQ(got, want);
  }
}

TEST_P(StoreRows, RoundsAndHoldsAnyValue) {
  check_stores<uint8_t>(255);
  check_stores<uint16_t>(1023);
  check_stores<uint16_t>(65535);
}

}  // namespace
}  // namespace scanline
