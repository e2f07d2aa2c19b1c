// Listens to the sound before any is written, to choose how each track is kept.
#pragma once

#include <array>

#include "pipelines/scanline/av/samples.h"
#include "pipelines/scanline/media/contents.h"
#include "pipelines/scanline/sound/clock.h"

namespace scanline::command {

struct SoundFindings {
  SoundFormat format;  // With the most channels and the highest rate; empty if none was decoded.
  int packet_samples = 0;
  bool changes = false;
  // The next three are known only if the track was heard `whole`.
  bool whole = false;
  bool has_gaps = false;
  bool drifts = false;
  std::optional<int> lone_side;  // The channel that has all the sound of a stereo track.
};

class Audition {
 public:
  // `whole` if the packets will come with no break.
  Audition(const Contents& contents, bool whole) : contents_(contents), whole_(whole) {}

  void hear(const AVPacket& packet);
  void new_place();
  std::map<int, SoundFindings> finish();  // By track.

 private:
  struct Heard {
    SoundFindings found;
    std::optional<SoundDecoder> decoder;
    std::optional<SoundClock> clock;
    int clock_rate = 0;
    SoundFormat last;
    int run = 0;  // Of frames like the last.
    bool settled = false;
    std::array<double, 2> power{};
    int64_t weighed = 0;
  };

  static void note_format(Heard& heard, const AVFrame& frame);
  static void weigh_sides(Heard& heard, const AVFrame& frame);
  static void read_clock(Heard& heard);

  const Contents& contents_;
  bool whole_;
  std::map<int, Heard> tracks_;
};

}  // namespace scanline::command
