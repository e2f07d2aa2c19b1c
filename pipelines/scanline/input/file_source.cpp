#include "pipelines/scanline/input/file_source.h"

#include <algorithm>

#include "pipelines/scanline/media/shape.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

// Covers an open group of pictures, and sound that is stored ahead of its picture.
constexpr Time kRunUp = 2 * kSecond;
// Some streams mark no key frames. After so many pictures, a decoder has found its own way in.
constexpr int kLongestGroup = 600;

}  // namespace

FileSource::FileSource(const InputSettings& settings)
    : demuxer_(settings.path),
      selection_(select_video(demuxer_, settings)),
      aspect_(settings.aspect) {
  Item first;
  while ((first = read()) && !first.picture) continue;
  if (!first) {
    const std::string codec = avcodec_get_name(video().codecpar->codec_id);
    throw DataError(in_quotes(settings.path) + " has no picture that can be decoded" +
                    (avcodec_find_decoder(video().codecpar->codec_id) == nullptr
                         ? ": this FFmpeg has no decoder for " + codec
                         : ""));
  }
  zero_ = first.picture->pts;
  const AVRational coded_rate = decoder_.coded_rate();
  contents_ = describe_file(demuxer_, selection_, settings, zero_);
  // An exact rate in the bitstream is better than one guessed from rounded times.
  contents_.rates.insert(contents_.may_change ? contents_.rates.begin() : contents_.rates.end(),
                         coded_rate);
  tracks_.clear();
  captions_ = -1;
  find_tracks();
}

void FileSource::find_tracks() {
  for (const AVStream* stream : demuxer_.streams()) {
    const AVCodecParameters& coding = *stream->codecpar;
    if (stream->index == selection_.video || tracks_.contains(stream->index) ||
        !belongs(demuxer_, selection_, stream->index)) {
      continue;
    }
    const bool sound = coding.codec_type == AVMEDIA_TYPE_AUDIO;
    if (sound && notices_ == nullptr && coding.codec_id == AV_CODEC_ID_NONE)
      continue;  // Not yet known.
    const bool kept = sound || coding.codec_type == AVMEDIA_TYPE_SUBTITLE ||
                      coding.codec_type == AVMEDIA_TYPE_ATTACHMENT;
    tracks_[stream->index] = kept && notices_ == nullptr ? std::ssize(contents_.tracks) : -1;
    const char* kind = av_get_media_type_string(coding.codec_type);
    const std::string name = "stream " + std::to_string(stream->index) + " (" +
                             (kind != nullptr ? kind : "unknown") + ", " +
                             avcodec_get_name(coding.codec_id) + ")";
    // QuickTime keeps timecode and chapters as tracks; both are read in other ways.
    const bool read_otherwise =
        coding.codec_type == AVMEDIA_TYPE_DATA &&
        (coding.codec_tag == MKTAG('t', 'm', 'c', 'd') ||
         coding.codec_tag == MKTAG('t', 'e', 'x', 't') || coding.codec_id == AV_CODEC_ID_DVD_NAV);
    if (read_otherwise) continue;
    if (notices_ != nullptr) {
      notices_->say("Not kept: " + name + ", which begins only at " + clock_text(last_picture_) +
                    ".");
    } else if (kept) {
      contents_.tracks.push_back(track_of(*stream, zero_));
    } else {
      contents_.notes.push_back("Not kept: " + name + ".");
    }
  }
}

void FileSource::restart() {
  decoder_.restart(zero_);
  timeline_ = {};
  skipped_.clear();
  caption_.reset();
  ended_ = false;
  key_patience_ = 0;
  damaged_packets_ = last_time_ = 0;
}

bool FileSource::sample(double fraction) {
  if (!demuxer_.seekable() && fraction > 0) return false;
  restart();
  if (fraction == 0) return demuxer_.rewind(), true;
  key_patience_ = kLongestGroup;
  const auto time = static_cast<Time>(fraction * static_cast<double>(contents_.duration));
  if (!demuxer_.clock_may_jump() && time > 0 &&
      demuxer_.seek_time(selection_.video, zero_ + time)) {
    return true;
  }
  return demuxer_.seek_bytes(fraction);
}

void FileSource::start(Time from, Notices& notices) {
  restart();
  demuxer_.rewind();
  demuxer_.settle();
  notices_ = &notices;
  if (from <= kRunUp) return;
  // Where the clock may jump, or there is none, only reading tells the time.
  const bool indexed = !demuxer_.clock_may_jump() && video().start_time != kNoTime;
  if (indexed && !demuxer_.seek_time(selection_.video, zero_ + from - kRunUp)) demuxer_.rewind();
  skip_to(zero_ + from - kRunUp);
}

void FileSource::skip_to(Time time) {
  std::deque<PacketPtr> kept;
  int pictures = 0;
  while (PacketPtr packet = next_packet()) {
    const bool picture = packet->stream_index == selection_.video;
    // Without a time of showing, the pictures have to be counted from the start.
    const bool reached =
        picture && (packet->pts != kNoTime ? packet->pts > time : video().start_time == kNoTime);
    const bool key = picture && (packet->flags & AV_PKT_FLAG_KEY) != 0 && packet->pts != kNoTime;
    if (key && !reached) kept.clear();
    pictures = key && !reached ? 1 : pictures + picture;
    while (pictures > kLongestGroup && demuxer_.clock_may_jump()) {
      pictures -= kept.front()->stream_index == selection_.video;
      kept.pop_front();
    }
    kept.push_back(std::move(packet));
    if (reached) break;
  }
  skipped_ = std::move(kept);
}

PacketPtr FileSource::next_packet() {
  if (!skipped_.empty()) {
    PacketPtr packet = std::move(skipped_.front());
    skipped_.pop_front();
    return packet;
  }
  for (;;) {
    if (const auto join = timeline_.take_join(); join && notices_ != nullptr) {
      notices_->met("jumps of the clock",
                    "At " + clock_text(*join - zero_) + " the clock jumps; the parts are joined.");
    }
    if (PacketPtr packet = timeline_.take()) return packet;
    PacketPtr packet = demuxer_.read();
    if (!packet) {
      timeline_.finish();
      if (!timeline_.pending()) return nullptr;
      continue;
    }
    const bool picture = packet->stream_index == selection_.video;
    if (!picture && !tracks_.contains(packet->stream_index)) {
      if (!belongs(demuxer_, selection_, packet->stream_index)) continue;
      find_tracks();
    }
    const auto track = tracks_.find(packet->stream_index);
    if (!picture && (track == tracks_.end() || track->second < 0)) continue;
    last_packet_whole_ = (packet->flags & AV_PKT_FLAG_CORRUPT) == 0;
    damaged_packets_ += !last_packet_whole_;
    if (!demuxer_.clock_may_jump()) return packet;
    const AVMediaType kind = demuxer_.streams()[packet->stream_index]->codecpar->codec_type;
    timeline_.add(std::move(packet), picture || kind == AVMEDIA_TYPE_AUDIO);
  }
}

Item FileSource::picture_item(FramePtr picture) {
  last_picture_ = picture->pts -= zero_;
  apply_aspect(*picture, aspect_);
  const std::span captions = captions_of(*picture);
  if (captions.empty()) return {std::move(picture)};
  if (captions_ < 0 && notices_ == nullptr) {
    captions_ = static_cast<int>(contents_.tracks.size());
    contents_.tracks.push_back(caption_track());
  }
  if (captions_ == -1) {
    notices_->say("Closed captions begin only at " + clock_text(last_picture_) +
                  ", too late for a subtitle track; only the h264 profile keeps them.");
    captions_ = -2;
  } else if (captions_ >= 0) {
    caption_ = new_packet(static_cast<int>(captions.size()));
    std::ranges::copy(captions, caption_->data);
    caption_->pts = caption_->dts = picture->pts;
    caption_->stream_index = captions_;
  }
  return {std::move(picture)};
}

Item FileSource::read() {
  for (;;) {
    if (caption_) return {nullptr, std::move(caption_)};
    if (FramePtr picture = decoder_.take()) return picture_item(std::move(picture));
    if (ended_) return report_ending(), Item{};
    PacketPtr packet = next_packet();
    ended_ = !packet;
    if (packet && packet->pts != kNoTime)
      last_time_ = std::max(last_time_, packet->pts + packet->duration - zero_);
    if (ended_ || packet->stream_index == selection_.video) {
      if (ended_ || (packet->flags & AV_PKT_FLAG_KEY) != 0) key_patience_ = 0;
      if (key_patience_ == 0) decoder_.send(packet.get(), video());
      key_patience_ = std::max(key_patience_ - 1, 0);
      continue;
    }
    shift(*packet, -zero_);
    packet->stream_index = tracks_[packet->stream_index];
    return {nullptr, std::move(packet)};
  }
}

void FileSource::report_ending() {
  if (notices_ == nullptr || interrupted()) return;
  // A header's length may be a little out, and a guess from the bit rate far out.
  const bool trusted = !demuxer_.clock_may_jump() &&
                       demuxer_.format().duration_estimation_method != AVFMT_DURATION_FROM_BITRATE;
  const AVRational rate = video().avg_frame_rate;
  const Time counted = rate.num > 0 && rate.den > 0 ? frames_time(video().nb_frames, rate) : 0;
  const Time stated = trusted ? std::max(contents_.duration, counted) : 0;
  const bool short_of_header =
      std::max(last_time_, last_picture_) + std::max<Time>(zero_, 0) < stated - kSecond / 2;
  if (!demuxer_.fault().empty() || short_of_header || !last_packet_whole_) {
    notices_->say("The file is cut short at " + clock_text(last_picture_) +
                  (short_of_header ? " of " + clock_text(stated) : "") +
                  (demuxer_.fault().empty() ? "" : ": " + demuxer_.fault()) + ".");
  }
  damaged_packets_ -= !last_packet_whole_;
  if (damaged_packets_ + decoder_.damaged() > 0) {
    notices_->say("The file is damaged in " + count_text(damaged_packets_, "packet") + " and " +
                  count_text(decoder_.damaged(), "picture") + "; what could be decoded is kept.");
  }
}

}  // namespace scanline::command
