#pragma once

#include <array>
#include <span>

namespace scanline {

// even (2 x - a - c) + odd (c - a), with a and c `distance` before and after the sample x.
// Being made of differences, no sum of these can change a flat area.
struct TapPair {
  int distance = 0;
  float even = 0;
  float odd = 0;
};

// A sum of pairs, which never allocates.
class TapPairs {
 public:
  static constexpr int kMaxPairs = 24;

  // Adds weight (x - the sample at this offset from x).
  void add(int offset, float weight);

  std::span<const TapPair> pairs() const { return {pairs_.data(), count_}; }
  int reach() const;
  double response(double frequency) const;  // Of the even parts, at cycles a sample.

 private:
  std::array<TapPair, kMaxPairs> pairs_;
  size_t count_ = 0;
};

}  // namespace scanline
