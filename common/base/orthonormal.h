// Gram-Schmidt, for small least-squares problems whose vectors may depend on one another.
#pragma once

#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace scanline {

// Only the first `size` entries of a vector count in products. Any more are carried along through
// the same sums, as a right-hand side would be.
class OrthonormalBasis {
 public:
  explicit OrthonormalBasis(size_t size) : size_(size) {}

  // Leaves the vector out if under `least` of its length is new.
  void add(std::vector<double> vector, double least = 1e-4) {
    for (const std::vector<double>& known : vectors_) {
      const double shared = dot(vector, known);
      for (size_t i = 0; i < vector.size(); ++i) vector[i] -= shared * known[i];
    }
    const double length = std::sqrt(dot(vector, vector));
    if (length < least) return;
    for (double& entry : vector) entry /= length;
    vectors_.push_back(std::move(vector));
  }

  double dot(std::span<const double> a, std::span<const double> b) const {
    return std::inner_product(a.data(), a.data() + size_, b.data(), 0.0);
  }
  const std::vector<std::vector<double>>& vectors() const { return vectors_; }

 private:
  size_t size_;
  std::vector<std::vector<double>> vectors_;
};

}  // namespace scanline
