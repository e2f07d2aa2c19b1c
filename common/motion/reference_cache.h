// Keeps each frame's references for as long as the frame is in the window.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "common/motion/reference.h"
#include "common/picture/frame.h"

namespace scanline::motion {

// T is a Reference, or has a read() like its own.
template <class T = Reference>
class ReferenceCache {
 public:
  // Reads the frame if its serial is new, into the memory of one that is not in `window`.
  T& get(const Frame& frame, Rows rows, std::span<const Frame* const> window,
         const Workers& workers) {
    Entry* spare = nullptr;
    for (const auto& entry : entries_) {
      if (entry->serial == frame.serial && entry->rows == rows) return entry->picture;
      const bool wanted = std::ranges::any_of(window, [&](const Frame* each) {
        return each != nullptr && each->serial == entry->serial;
      });
      if (!wanted) spare = entry.get();
    }
    if (spare == nullptr) spare = entries_.emplace_back(std::make_unique<Entry>()).get();
    spare->serial = 0;  // In case memory runs out half-way.
    spare->picture.read(frame.picture, rows, workers, scratch_);
    spare->serial = frame.serial;
    spare->rows = rows;
    return spare->picture;
  }

 private:
  struct Entry {
    T picture;
    uint64_t serial = 0;
    Rows rows = Rows::kAll;
  };

  std::vector<std::unique_ptr<Entry>> entries_;
  PerSlot<WorkPlane> scratch_;
};

}  // namespace scanline::motion
