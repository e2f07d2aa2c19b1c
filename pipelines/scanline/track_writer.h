// Carries the sound, subtitles and attachments into the output.
#pragma once

#include "pipelines/scanline/muxer.h"
#include "pipelines/scanline/survey.h"

namespace scanline::command {

class TrackWriter {
 public:
  virtual ~TrackWriter() = default;
  virtual void write(PacketPtr packet) = 0;
  virtual void finish() {}
};

struct TrackJob {
  Muxer& muxer;
  const Track& track;
  std::string name;  // For messages.
  Range range;
  Report& report;
};

// Each adds its stream. The track is copied if the container allows, and otherwise coded again.
// If neither can be done, they say so and give null.
std::unique_ptr<TrackWriter> make_sound_writer(const TrackJob& job, const SoundFindings& found);
std::unique_ptr<TrackWriter> make_subtitle_writer(const TrackJob& job, const Shape& picture);

}  // namespace scanline::command
