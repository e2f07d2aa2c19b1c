// The one clock of a sound track. Its samples are the truth, and its stamps are evidence.
//
// A block's offset is its stamp less the count of samples before it. An offset that goes away by
// itself is ignored. One that stays is a gap or an overlap, and is mended once, where it began. One
// that grows is drift.
#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <optional>
#include <vector>

namespace scanline::command {

// Stamps and counts are in samples.
class SoundClock {
 public:
  struct Placing {
    int64_t step = 0;    // Silence to put before the block; if negative, samples to leave out.
    double stretch = 0;  // How much longer the block is to be made, as a share of its length.
  };

  SoundClock(int rate, bool follows_drift) : rate_(rate), follows_drift_(follows_drift) {}

  void add(std::optional<int64_t> stamp, int samples);
  void finish();
  // For each block in turn. Nothing while the next waits for later stamps, for a few seconds.
  std::optional<Placing> take();

  // When the first sample is heard. Known once a block has been taken.
  int64_t origin() const;
  // Whether the stamps have ever drifted a field from the samples, and by how many seconds now:
  // positive if there are too few samples.
  bool drifts() const { return drifts_; }
  double drift() const { return drift_; }

 private:
  // In seconds.
  struct Point {
    double time;
    double offset;
  };
  struct Block {
    double time;
    double length;
    std::optional<double> offset;
  };

  void decide();
  void fit(double now);
  double expected(double time) const { return level_.offset + slope_ * (time - level_.time); }
  // What a stamp has over what is expected of it; and the same for those that wait, from now.
  double surplus(const Block& block) const { return *block.offset - steps_ - expected(block.time); }
  std::vector<Point> surpluses() const;
  void measure_wobble(const std::vector<Point>& ahead);
  bool may_step() const;
  double step_here();
  void remember(const Point& point);
  double stretch(const Block& block);

  int rate_;
  bool follows_drift_;
  bool finished_ = false;
  int64_t counted_ = 0;
  std::deque<Block> waiting_;
  std::deque<Placing> decided_;

  std::optional<double> first_;  // The first offset, from which the others are counted.
  int stamps_ = 0;
  double steps_ = 0;           // Their sum.
  std::deque<Point> history_;  // Offsets that were believed, less the steps before them.
  Point level_{};
  double slope_ = 0;
  double wobble_ = 0;  // How far a sound stamp may be from what is expected.
  double measured_ = -std::numeric_limits<double>::infinity();  // When that was.

  bool opened_ = false;
  double moved_ = 0;     // The origin, from the first stamp.
  double baseline_ = 0;  // The level at the start.
  double drift_ = 0;
  double stretched_ = 0;
  bool drifts_ = false;
};

}  // namespace scanline::command
