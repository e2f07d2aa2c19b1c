// Carries the sound, subtitles and attachments into the output.
#pragma once

#include "pipelines/scanline/media/notices.h"
#include "pipelines/scanline/media/sink.h"

namespace scanline::command {

class TrackWriter {
 public:
  virtual ~TrackWriter() = default;
  virtual void write(PacketPtr packet) = 0;
  virtual void reach(Time /*time*/) {}  // The pictures have been read so far.
  virtual void finish() {}
};

struct TrackJob {
  PacketSink& sink;
  const Track& track;
  std::string name;  // For messages.
  Range range;
  Notices& notices;
};

}  // namespace scanline::command
