#include "pipelines/scanline/media/contents.h"

#include "pipelines/scanline/media/words.h"

namespace scanline::command {

Track caption_track() {
  Track track{new_parameters(), {{"title", "Closed captions"}}};
  track.parameters->codec_type = AVMEDIA_TYPE_SUBTITLE;
  track.parameters->codec_id = AV_CODEC_ID_EIA_608;
  return track;
}

std::string track_text(const Track& track) {
  const AVCodecParameters& coding = *track.parameters;
  const bool sound = coding.codec_type == AVMEDIA_TYPE_AUDIO;
  std::vector<std::string> parts = {avcodec_get_name(coding.codec_id)};
  if (sound) parts.push_back(count_text(coding.ch_layout.nb_channels, "channel"));
  for (const char* key : {"language", "title", "filename"}) {
    if (track.tags.contains(key)) parts.push_back(in_quotes(track.tags.at(key)));
  }
  const char* kind = sound                                        ? "sound"
                     : coding.codec_id == AV_CODEC_ID_EIA_608     ? "captions"
                     : coding.codec_type == AVMEDIA_TYPE_SUBTITLE ? "subtitles"
                                                                  : "attachment";
  return kind + (" (" + joined(parts, ", ") + ")");
}

}  // namespace scanline::command
