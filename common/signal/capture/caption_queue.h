// Line 21 holds one pair of characters in each field, but a source at another frame rate brings
// none with some frames and several with others. Those that do not fit wait here.
#pragma once

#include <array>
#include <deque>

#include "common/signal/capture/field_data.h"

namespace scanline {

class Line21Queue {
 public:
  // Padding only keeps time, so it gives way when pairs are waiting.
  void add(int parity, const Caption& pair) {
    std::deque<Caption>& waiting = waiting_[parity];
    if (!waiting.empty() && pair == kPadding) return;
    if (!waiting.empty() && waiting.back() == kPadding) waiting.pop_back();
    waiting.push_back(pair);
  }

  // The next pair of each field.
  FrameCaptions take() {
    FrameCaptions captions;
    for (const int parity : {0, 1}) {
      if (waiting_[parity].empty()) continue;
      captions[parity] = waiting_[parity].front();
      waiting_[parity].pop_front();
    }
    return captions;
  }

  size_t size() const { return waiting_[0].size() + waiting_[1].size(); }

 private:
  static constexpr Caption kPadding = {0, 0};

  std::array<std::deque<Caption>, 2> waiting_;
};

}  // namespace scanline
