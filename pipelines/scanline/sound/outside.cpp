#include "pipelines/scanline/sound/outside.h"

#include "pipelines/scanline/input/catalogue.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {

OutsideTrack::OutsideTrack(const OutsideSound& sound)
    : demuxer_(sound.path),
      stream_(av_find_best_stream(&demuxer_.format(), AVMEDIA_TYPE_AUDIO, -1, -1, nullptr, 0)) {
  if (stream_ < 0) throw DataError(in_quotes(sound.path) + " has no sound");
  demuxer_.settle();
  track_ = track_of(*demuxer_.streams()[stream_], 0);
  offset_ = sound.delay - track_.start;
  track_.start = sound.delay;
  track_.disposition = 0;
}

void OutsideTrack::feed(TrackWriter& writer, Time time) {
  while (reached_ < time) {
    PacketPtr packet = demuxer_.read();
    if (!packet) {
      reached_ = kForever;
    } else if (packet->stream_index == stream_) {
      shift(*packet, offset_);
      reached_ = std::max(reached_, packet->pts);
      writer.write(std::move(packet));
    }
  }
}

}  // namespace scanline::command
