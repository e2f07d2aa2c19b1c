// A sound track from a file of its own: --audio.
#pragma once

#include "pipelines/scanline/input/demuxer.h"
#include "pipelines/scanline/media/track_writer.h"
#include "pipelines/scanline/sound/settings.h"

namespace scanline::command {

class OutsideTrack {
 public:
  explicit OutsideTrack(const OutsideSound& sound);  // Throws DataError.

  const Track& track() const { return track_; }
  // Gives `writer` the packets that start before `time`, on the pictures' clock.
  void feed(TrackWriter& writer, Time time);

 private:
  Demuxer demuxer_;
  int stream_;
  Time offset_ = 0;
  Track track_;
  Time reached_ = -kForever;
};

}  // namespace scanline::command
