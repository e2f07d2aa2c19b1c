// Finds the rim of the frame that is not picture, from any number of frames in any order.
#pragma once

#include <array>
#include <vector>

#include "common/measure/bars.h"
#include "common/restore/edges/margins.h"

namespace scanline {

struct EdgeReading {
  Margins ragged;  // Blanking at the sides, half lines and the tear: what is worth masking.
  Margins blank;   // Those, and any letterbox or pillarbox: all that is not picture.
  bool noisy_bars = false;  // As an analogue source leaves them.
  bool half_lines = false;
  bool torn = false;
};

class EdgeMeter {
 public:
  // A picture of another size starts afresh.
  void add(const Picture& picture);
  // Multiplies the weight of all the frames so far.
  void fade(float share);
  void forget() { width_ = 0; }

  EdgeReading reading() const;

 private:
  // Counts of lines, by the distance from the side at which they are first lit.
  struct SideVotes {
    std::vector<float> lit;
    std::vector<float> sharp;  // Those that rise as at a bar.
    float noise = 0;           // Summed over the frames.
  };
  // Counts of frames, by the distance of a row from the top or the bottom.
  struct EndVotes {
    std::vector<float> first_full;  // It is the outermost row that is lit for much of its width.
    std::vector<float> marked;      // It lies outside that, and has something on it.
    std::vector<float> half;
  };

  void start(int width, int height);
  void add_side(Plane<const uint8_t> codes, Side side, int black);
  void add_end(Plane<const uint8_t> inward, int black, EndVotes& votes);
  void add_tear(Plane<const uint8_t> upward);
  int bar_width(const SideVotes& votes) const;
  int bar_height(const EndVotes& votes) const;
  int half_line_rows(const EndVotes& votes) const;
  int torn_rows() const;

  int width_ = 0;
  int height_ = 0;
  float frames_ = 0;
  std::array<SideVotes, 2> sides_;
  std::array<EndVotes, 2> ends_;  // The top, and the bottom.
  std::vector<float> torn_;       // By the distance from the bottom.
  PlaneBuffer<uint8_t> spare_;
};

}  // namespace scanline
