// Every track of the output but the pictures.
#pragma once

#include "pipelines/scanline/sound/outside.h"
#include "pipelines/scanline/study.h"

namespace scanline::command {

class Tracks {
 public:
  // Opens the sound files of --audio. Throws DataError.
  explicit Tracks(const Study& study);

  void add_streams(PacketSink& sink, const Shape& picture, Range range);
  void write(PacketPtr packet);
  void reach(Time time);  // The pictures have been read so far.
  void finish();

 private:
  struct Outside {
    OutsideTrack input;
    std::unique_ptr<TrackWriter> writer;
  };

  const Study& study_;
  std::vector<std::unique_ptr<TrackWriter>> inside_;
  std::vector<Outside> outside_;
};

}  // namespace scanline::command
