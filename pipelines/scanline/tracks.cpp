#include "pipelines/scanline/tracks.h"

#include "pipelines/scanline/output/subtitle_writer.h"
#include "pipelines/scanline/sound/writer.h"

namespace scanline::command {

Tracks::Tracks(const Study& study) : study_(study) {
  for (const OutsideSound& sound : study.options.sound.outside) {
    outside_.push_back({OutsideTrack({sound.path, sound.delay - study.contents.origin})});
  }
}

// Players number the tracks of each kind in this order.
void Tracks::add_streams(PacketSink& sink, const Shape& picture, Range range) {
  const auto job = [&](const Track& track) {
    return TrackJob{sink, track, track_text(track), range, study_.notices};
  };
  const std::vector<Track>& tracks = study_.contents.tracks;
  const std::map<int, SoundFindings>& sounds = study_.findings.sounds;
  inside_.resize(tracks.size());
  for (int index = 0; index < std::ssize(tracks); ++index) {
    if (!tracks[index].is_sound()) continue;
    inside_[index] = make_sound_writer(job(tracks[index]),
                                       sounds.contains(index) ? sounds.at(index) : SoundFindings{},
                                       study_.options.sound);
  }
  // --sound left and --sound-delay are about the input's own sound.
  const SoundSettings& own = study_.options.sound;
  for (Outside& each : outside_) {
    each.writer = make_sound_writer(
        job(each.input.track()), {},
        {.choice = own.one_side() ? SoundChoice::kAuto : own.choice, .master = own.master});
  }
  for (int index = 0; index < std::ssize(tracks); ++index) {
    if (!tracks[index].is_sound())
      inside_[index] = make_subtitle_writer(job(tracks[index]), picture);
  }
}

void Tracks::write(PacketPtr packet) {
  const int index = packet->stream_index;
  if (study_.contents.tracks[index].is_sound()) shift(*packet, study_.options.sound.delay);
  if (inside_[index]) inside_[index]->write(std::move(packet));
}

void Tracks::reach(Time time) {
  for (const auto& writer : inside_) {
    if (writer) writer->reach(time);
  }
  for (Outside& each : outside_) {
    if (each.writer) each.input.feed(*each.writer, time);
  }
}

void Tracks::finish() {
  for (const auto& writer : inside_) {
    if (writer) writer->finish();
  }
  for (const Outside& each : outside_) {
    if (each.writer) each.writer->finish();
  }
}

}  // namespace scanline::command
