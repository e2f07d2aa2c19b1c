// Parallel loops on one pool of threads that the whole process shares.
#pragma once

#include <algorithm>
#include <vector>

#include "common/base/aligned.h"
#include "common/base/function_ref.h"

namespace scanline {

// A limit on how many threads a loop may use, the caller's included. Cheap to copy.
class Workers {
 public:
  static constexpr int kMaxThreads = 256;

  explicit Workers(int threads = 1);  // 0 is one per core.

  int threads() const { return threads_; }

  // Calls job(index, slot) for each index below `count` and returns when all are done. No two
  // calls run at once with the same slot, which is below threads(). Rethrows a job's exception.
  // Each thread starts on the same part of the indexes in every loop, and goes through it in
  // order. Number the jobs down the picture, and its rows stay in one core's cache.
  void run(int count, FunctionRef<void(int, int)> job) const;

  // Calls job(begin, end, slot) on bands of rows. Bands do not depend on the number of threads.
  template <class Job>
  void bands(int rows, int rows_per_band, const Job& job) const {
    run(divide_up(rows, rows_per_band), [&](int band, int slot) {
      job(band * rows_per_band, std::min(rows, (band + 1) * rows_per_band), slot);
    });
  }

 private:
  int threads_;
};

// Scratch space for each slot of a loop.
template <class T>
class PerSlot {
 public:
  // Call before the loop. Allocates only when the number of threads grows.
  void fit(const Workers& workers) { grow(items_, workers.threads()); }
  T& operator[](int slot) { return items_[slot].item; }

 private:
  struct alignas(kCacheLine) Padded {
    T item;
  };
  std::vector<Padded> items_;
};

}  // namespace scanline
