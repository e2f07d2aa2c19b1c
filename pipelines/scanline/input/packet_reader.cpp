#include "pipelines/scanline/input/packet_reader.h"

#include <algorithm>

#include "pipelines/scanline/av/samples.h"
#include "pipelines/scanline/input/camcorder.h"

namespace scanline::command {
namespace {

// Some streams mark no key frames. After so many pictures, a decoder has found its own way in.
constexpr int kLongestGroup = 600;
// Packets of one track: a picture subtitle has a dozen segments.
constexpr size_t kMaxShowing = 64;

AVMediaType kind_of(const AVPacket& packet) {
  return PacketReader::stream_of(packet).codecpar->codec_type;
}

}  // namespace

PacketReader::PacketReader(const InputSettings& settings, std::unique_ptr<TitleStream> title)
    : settings_(settings),
      demuxer_(settings.path, std::move(title)),
      selection_(select_video(demuxer_, settings, barren_)) {}

bool PacketReader::offers(int stream) const {
  return succession_.head(stream) == stream && belongs(demuxer_, selection_, stream);
}

bool PacketReader::try_other_video() {
  barren_.insert(selection_.video);
  rewind();
  const Selection other = select_video(demuxer_, settings_, barren_);
  if (other.video >= 0) selection_ = other;
  return other.video >= 0;
}

bool PacketReader::link_streams() {
  if (!demuxer_.clock_may_jump() || !succession_.link(demuxer_.streams())) return false;
  follow(selection_, demuxer_, succession_);
  return true;
}

void PacketReader::forget() {
  timeline_ = {};
  skipped_.clear();
  places_.clear();
}

void PacketReader::rewind() {
  forget();
  demuxer_.rewind();
}

bool PacketReader::jump(double fraction, Time time) {
  forget();
  return (!demuxer_.clock_may_jump() && time != kNoTime &&
          demuxer_.seek_time(selection_.video, time)) ||
         demuxer_.seek_bytes(fraction);
}

void PacketReader::go_to(Time time) {
  // Where the clock may jump, or there is none, only reading tells the time. Nor does an index say
  // when the subtitle that is showing began.
  const bool subtitled = std::ranges::any_of(demuxer_.streams(), [](const AVStream* stream) {
    return stream->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE;
  });
  const bool indexed = !demuxer_.clock_may_jump() && video().start_time != kNoTime && !subtitled;
  if (indexed && !demuxer_.seek_time(selection_.video, time)) demuxer_.rewind();

  std::deque<PacketPtr> kept;
  std::map<int, std::deque<PacketPtr>> subtitles;
  int pictures = 0;
  while (PacketPtr packet = next()) {
    if (kind_of(*packet) == AVMEDIA_TYPE_SUBTITLE) {
      std::deque<PacketPtr>& track = subtitles[packet->stream_index];
      std::erase_if(track, [&](auto& each) {
        return each->duration > 0 && each->pts + each->duration < time;
      });
      track.push_back(std::move(packet));
      if (track.size() > kMaxShowing) track.pop_front();
      continue;
    }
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
  for (auto& [stream, track] : subtitles) std::ranges::move(track, std::back_inserter(skipped_));
  std::ranges::move(kept, std::back_inserter(skipped_));
}

// Sound that FFmpeg takes out of DV's frames follows the frame that it was in. 5.1 does not say
// when its rate changes, and 7.1 stamps it by a count of its own.
void PacketReader::time_dv_sound(AVPacket& packet) {
  const AVCodecParameters& coding = *stream_of(packet).codecpar;
  if (packet.stream_index == selection_.video) {
    dv_frame_ = packet.pts != kNoTime ? packet.pts : packet.dts;
  } else if (coding.codec_id == AV_CODEC_ID_PCM_S16LE && coding.codec_tag == 0 &&
             (demuxer_.is("dv") || demuxer_.is("avi"))) {
    constexpr int kPairBytes = 4;
    packet.pts = packet.dts = dv_frame_;
    av_packet_free_side_data(&packet);
    set_sample_rate(packet, dv_sample_rate(packet.size / kPairBytes, video().r_frame_rate));
  }
}

bool PacketReader::admit(AVPacket& packet) {
  const int stream = packet.stream_index;
  packet.opaque = demuxer_.streams()[stream];
  // Asked for one programme, it is not followed into another.
  if (!settings_.programme || belongs(demuxer_, selection_, stream)) succession_.see(packet);
  packet.stream_index = succession_.head(stream);
  if (packet.stream_index != selection_.video && !offers(packet.stream_index)) return false;
  // A parser gives out the last of a stream that has ended only at the end of the file.
  int& reached = places_[packet.stream_index];
  reached = std::max(reached, succession_.place(stream));
  if (is_dv()) time_dv_sound(packet);
  return succession_.place(stream) == reached;
}

PacketPtr PacketReader::next() {
  if (!skipped_.empty()) {
    PacketPtr packet = std::move(skipped_.front());
    skipped_.pop_front();
    return packet;
  }
  for (;;) {
    if (PacketPtr packet = timeline_.take()) return packet;
    PacketPtr packet = demuxer_.read();
    if (!packet) {
      timeline_.finish();
      if (!timeline_.pending()) return nullptr;
    } else if (admit(*packet)) {
      if (!demuxer_.clock_may_jump()) return packet;
      const bool continuous =
          packet->stream_index == selection_.video || kind_of(*packet) == AVMEDIA_TYPE_AUDIO;
      timeline_.add(std::move(packet), continuous);
    }
  }
}

}  // namespace scanline::command
