// Which of a file's streams are read, and what it says of itself.
#pragma once

#include "pipelines/scanline/input/demuxer.h"
#include "pipelines/scanline/input/source.h"

namespace scanline::command {

struct Selection {
  int video = -1;
  int programme = -1;  // Its place in the file's list, if the file has one.
};

// Throws DataError if there is no video, or no such programme.
Selection select_video(const Demuxer& demuxer, const InputSettings& settings);

// Whether a stream goes with the chosen video.
bool belongs(const Demuxer& demuxer, const Selection& selection, int stream);

// `zero` is the first picture's time on the file's clock.
Track track_of(const AVStream& stream, Time zero);

// All but the tracks.
Contents describe_file(const Demuxer& demuxer, const Selection& selection,
                       const InputSettings& settings, Time zero);

}  // namespace scanline::command
