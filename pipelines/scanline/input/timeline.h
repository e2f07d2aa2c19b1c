// Joins the parts of a stream whose clock jumps, as where two recordings were put end to end.
//
// Each track meets a jump at its own place in the file. Packets from after it are held until all
// have, and then all move by the same amount: the least that makes none overlap what went before.
#pragma once

#include <deque>
#include <optional>
#include <utility>

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

class Timeline {
 public:
  // Sound and pictures are `continuous`. Other tracks follow them.
  void add(PacketPtr packet, bool continuous);
  void finish() { release(); }
  bool pending() const { return !ready_.empty(); }
  PacketPtr take();  // Null if none is ready.

  // The time at which parts were last joined, once.
  std::optional<Time> take_join() { return std::exchange(join_, std::nullopt); }

 private:
  struct Lane {
    Time offset = 0;
    Time last = kNoTime;     // The last decoding time, on the file's clock.
    Time leap = 0;           // Its last long step forwards,
    Time leapt_to = 0;       // and where that ended.
    Time end = kNoTime;      // On the joined clock.
    Time resumes = kNoTime;  // If it has jumped: its first time since, on the file's clock.
    Time last_held = kNoTime;
  };

  bool follows(Time time, const Lane& lane, Time offset) const;
  void pass(PacketPtr packet, Lane* lane);
  void unstamp_held(int index);
  void release();

  std::map<int, Lane> lanes_;
  std::deque<PacketPtr> held_;
  std::deque<PacketPtr> ready_;
  Time now_ = kNoTime;    // The latest time of any track.
  Time began_ = kNoTime;  // What that was at the start of this part,
  Time held_at_ = 0;      // and when packets began to be held.
  Time offset_ = 0;       // Of the last join.
  std::optional<Time> join_;
};

}  // namespace scanline::command
