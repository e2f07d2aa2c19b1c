// What the command reads: decoded pictures, and the packets of every other track.
#pragma once

#include "common/base/function_ref.h"
#include "pipelines/scanline/input/settings.h"
#include "pipelines/scanline/media/contents.h"
#include "pipelines/scanline/media/notices.h"

namespace scanline::command {

// One or the other. A packet's stream_index is its place in Contents::tracks.
struct Item {
  FramePtr picture;
  PacketPtr packet;
  explicit operator bool() const { return picture || packet; }
};

class Source {
 public:
  virtual ~Source() = default;

  // More tracks may be found up to start(), and none after.
  virtual const Contents& contents() const = 0;

  // For a look round: moves to about `fraction` of the way through. Only the steps between times
  // mean anything there. A pipe can only be looked at from its start, and says false otherwise.
  virtual bool sample(double fraction) = 0;
  // Reads a range without decoding its pictures, where that tells more than a look round: tracks
  // that begin late, a tape's recordings, and how the sound keeps time. After kAgain the tracks
  // have changed, and it must be done once more.
  enum class Skim { kNotDone, kDone, kAgain };
  virtual Skim skim(Range /*range*/, FunctionRef<void(const AVPacket&)> /*hear*/) {
    return Skim::kNotDone;
  }
  // Begins the real reading, at or before `from`. From here on it tells `notices` what it meets.
  virtual void start(Time from, Notices& notices) = 0;
  // Pictures come in the order of showing, and their times rise. Empty at the end.
  virtual Item read() = 0;
};

// Throws DataError, which names the input.
std::unique_ptr<Source> open_source(const InputSettings& settings);

}  // namespace scanline::command
