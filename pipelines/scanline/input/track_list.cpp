#include "pipelines/scanline/input/track_list.h"

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr int kCaptions = -1;  // They are in the pictures, and have no stream.

// QuickTime keeps timecode and chapters as tracks; both are read in other ways.
bool read_otherwise(const AVCodecParameters& coding) {
  return coding.codec_type == AVMEDIA_TYPE_DATA &&
         (coding.codec_tag == MKTAG('t', 'm', 'c', 'd') ||
          coding.codec_tag == MKTAG('t', 'e', 'x', 't') || coding.codec_id == AV_CODEC_ID_DVD_NAV);
}

}  // namespace

TrackList::TrackList(const PacketReader& reader, Contents& contents, Time zero)
    : reader_(reader), contents_(contents), zero_(zero) {
  find(0);
}

void TrackList::add(const AVStream& stream) {
  places_[stream.index] = static_cast<int>(contents_.tracks.size());
  Track& track = contents_.tracks.emplace_back(command::track_of(stream, zero_));
  const DiscTitle* title = reader_.demuxer().title();
  if (title != nullptr && title->languages.contains(stream.id)) {
    track.tags["language"] = title->languages.at(stream.id);
  }
  if (stream.codecpar->codec_id != AV_CODEC_ID_DVD_SUBTITLE || stream.codecpar->extradata_size > 0)
    return;
  const std::string palette =
      title != nullptr ? title->palette : palette_beside(reader_.demuxer().path());
  const AVCodecParameters& video = *reader_.video().codecpar;
  if (palette.empty()) {
    contents_.notes.push_back("The colours of the " + track_text(track) +
                              " are not in this file, so a player will guess them. To keep them, "
                              "give the disc's VIDEO_TS folder.");
  }
  set_extradata(*track.parameters, "size: " + std::to_string(video.width) + "x" +
                                       std::to_string(video.height) + "\n" + palette);
}

void TrackList::find(Time now) {
  for (const AVStream* stream : reader_.demuxer().streams()) {
    const AVCodecParameters& coding = *stream->codecpar;
    const bool sound = coding.codec_type == AVMEDIA_TYPE_AUDIO;
    const bool not_yet_known = sound && notices_ == nullptr && coding.codec_id == AV_CODEC_ID_NONE;
    if (stream->index == reader_.selection().video || places_.contains(stream->index) ||
        !reader_.offers(stream->index) || not_yet_known) {
      continue;
    }
    places_[stream->index] = std::nullopt;
    if (read_otherwise(coding)) continue;
    const char* kind = av_get_media_type_string(coding.codec_type);
    const std::string lost = "Not kept: stream " + std::to_string(stream->index) + " (" +
                             (kind != nullptr ? kind : "unknown") + ", " +
                             avcodec_get_name(coding.codec_id) + ")";
    if (notices_ != nullptr) {
      notices_->say(lost + ", which begins only at " + clock_text(now) + ".");
    } else if (sound || coding.codec_type == AVMEDIA_TYPE_SUBTITLE ||
               coding.codec_type == AVMEDIA_TYPE_ATTACHMENT) {
      add(*stream);
    } else {
      contents_.notes.push_back(lost + ".");
    }
  }
}

std::optional<int> TrackList::track_of(int stream, Time now) {
  if (!places_.contains(stream)) find(now);
  return places_.contains(stream) ? places_[stream] : std::nullopt;
}

std::optional<int> TrackList::captions(Time now) {
  const auto [entry, first] = places_.try_emplace(kCaptions);
  if (first && notices_ == nullptr) {
    entry->second = static_cast<int>(contents_.tracks.size());
    contents_.tracks.push_back(caption_track());
  } else if (first) {
    notices_->say("Closed captions begin only at " + clock_text(now) +
                  ", too late for a subtitle track; only the h264 profile keeps them.");
  }
  return entry->second;
}

}  // namespace scanline::command
