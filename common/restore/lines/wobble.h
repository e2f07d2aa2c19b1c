// Evidence of where lines lie, and how much of it two independent witnesses agree on.
#pragma once

#include <array>
#include <span>
#include <vector>

namespace scanline::lines {

struct Witness {
  float offset = 0;  // In samples, to the right.
  float weight = 0;  // 1 / variance. 0 is no evidence.
};

// The mean of several, by their weights.
class Pool {
 public:
  void add(float offset, float weight) {
    sum_ += weight * offset;
    weight_ += weight;
  }
  void add(Witness witness) { add(witness.offset, witness.weight); }
  Witness mean() const { return {weight_ > 0 ? sum_ / weight_ : 0, weight_}; }

 private:
  float sum_ = 0;
  float weight_ = 0;
};

inline Witness difference(Witness a, Witness b) {
  const float product = a.weight * b.weight;
  return product > 0 ? Witness{a.offset - b.offset, product / (a.weight + b.weight)} : Witness{};
}

// The model of a deck's error: e[y] = kLikeness e[y - 1] + a random step. The variance of that step
// is called the wobble. Real decks measure 0.95.
inline constexpr float kLikeness = 0.95F;
inline constexpr float kVariancePerWobble = 1 / (1 - kLikeness * kLikeness);
// That of a standard deviation of 0.12 samples, which is not seen.
inline constexpr float kMinWobble = 0.12F * 0.12F / kVariancePerWobble;

// How far a line lies from midway between two others, on which a lean or a pan has no effect.
inline Witness kink(Witness above, Witness line, Witness below) {
  const float product = above.weight * line.weight * below.weight;
  if (product == 0) return {};
  return {
      line.offset - (above.offset + below.offset) / 2,
      product / (above.weight * below.weight + line.weight * (above.weight + below.weight) / 4)};
}

// Takes the kinks that two witnesses see, between lines `lag` away. What they share is in their sum
// and not in their difference. Medians keep the few lines at an object's edge from counting.
class Agreement {
 public:
  void start(int lag);
  void add(Witness first, Witness second);
  // 0 unless they plainly agree.
  float wobble();

 private:
  int lag_ = 1;
  std::vector<float> sums_;
  std::vector<float> differences_;
};

// The largest wobble that they agree on, from line to line or in slower waves.
float shared_wobble(std::span<const Witness> first, std::span<const Witness> second,
                    Agreement& scratch);

}  // namespace scanline::lines
