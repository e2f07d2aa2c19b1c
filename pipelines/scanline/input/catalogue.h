// Which of a file's streams are read, and what it says of itself.
#pragma once

#include <set>

#include "pipelines/scanline/input/demuxer.h"
#include "pipelines/scanline/input/source.h"
#include "pipelines/scanline/input/succession.h"

namespace scanline::command {

struct Selection {
  int video = -1;
  // Places in the file's list, if it has one. There are several if one carries on from another.
  std::vector<int> programmes;
};

// The largest picture that has sound, but none of the `barren` streams; -1 if those are all there
// is. Throws DataError if there is no video, or no such programme.
Selection select_video(const Demuxer& demuxer, const InputSettings& settings,
                       const std::set<int>& barren);
// Goes back to the first of the chosen stream's line, and takes in the programmes of all of it.
void follow(Selection& selection, const Demuxer& demuxer, const Succession& succession);

// Whether a stream goes with the chosen video.
bool belongs(const Demuxer& demuxer, const Selection& selection, int stream);

// `zero` is the first picture's time on the file's clock.
Track track_of(const AVStream& stream, Time zero);

// All but the tracks.
Contents describe_file(const Demuxer& demuxer, const Selection& selection, Time zero);

}  // namespace scanline::command
