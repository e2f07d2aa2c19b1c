// Chooses how a sound track is kept.
#pragma once

#include "pipelines/scanline/media/track_writer.h"
#include "pipelines/scanline/sound/audition.h"
#include "pipelines/scanline/sound/settings.h"

namespace scanline::command {

// Adds its streams. If the track can be neither copied nor coded again, says so and gives null.
std::unique_ptr<TrackWriter> make_sound_writer(const TrackJob& job, const SoundFindings& found,
                                               const SoundSettings& settings);

}  // namespace scanline::command
