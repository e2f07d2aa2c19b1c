#pragma once

#include <atomic>
#include <cstdint>

namespace scanline {

// A number that is not 0 and is never given again, by which a thread knows work it has seen.
inline uint64_t next_serial() {
  static std::atomic<uint64_t> last = 0;
  return ++last;
}

}  // namespace scanline
