// Keeps what was worked out for the latest frames, and uses the memory of the rest again.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

namespace scanline {

template <class T>
class Recent {
 public:
  // The views that an item was made from, with 0 for none.
  using Key = std::array<uint64_t, 5>;

  // Call once a frame. An item lasts through the frame after the last in which it was asked for.
  void next_frame() { ++now_; }

  // Calls make(item) unless it is kept already. `make` may ask for other items.
  template <class Make>
  T& get(const Key& key, const Make& make) {
    Entry* spare = nullptr;
    for (const auto& entry : entries_) {
      if (entry->key == key) {
        entry->used = now_;
        return entry->item;
      }
      if (entry->used + 1 < now_) spare = entry.get();
    }
    if (spare == nullptr) spare = entries_.emplace_back(std::make_unique<Entry>()).get();
    spare->key = {};
    spare->used = now_;
    make(spare->item);
    spare->key = key;
    return spare->item;
  }

 private:
  struct Entry {
    Key key{};
    uint64_t used = 0;
    T item;
  };

  std::vector<std::unique_ptr<Entry>> entries_;
  uint64_t now_ = 0;
};

}  // namespace scanline
