// Hands runs of frames to every stage's meter.
#pragma once

#include <deque>

#include "gst/chain/stage.h"

namespace scanline::chain {

class Survey {
 public:
  // The meters of stages that these wishes rule out are not run.
  explicit Survey(const Wishes& wishes);

  // `owner` keeps the samples for as long as they are needed. The frame's scan is as flagged.
  void see(Frame frame, std::shared_ptr<const void> owner);
  void end_run();

  // `known` has the shape and the flags; the rest is filled in.
  Findings findings(Findings known) const;
  ScanTally tally() const;

 private:
  struct Held {
    Frame frame;
    std::shared_ptr<const void> owner;
  };
  // Meters that see the same frames. Only the last may mend them, for the next group.
  struct Group {
    std::vector<std::pair<const Stage*, std::unique_ptr<Meter>>> meters;
    std::deque<Held> frames;
    size_t seen = 0;  // How many of those.
  };

  void add(size_t group, Held held);
  void show_next(size_t group);

  std::deque<Group> groups_;
  uint64_t serial_ = 0;
  Workers workers_{0};
};

}  // namespace scanline::chain
