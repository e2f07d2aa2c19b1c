#include "pipelines/scanline/sound/copier.h"

#include <algorithm>
#include <cstring>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

// In packets. A little over a half, so that a time near the middle is not mended back and forth.
constexpr double kOutOfStep = 0.52;
// A codec's first packets come before time 0, and only set the decoder going.
constexpr Time kPriming = 100 * kMillisecond;
// Where packets vary in length, as in Vorbis, a shorter step may be only a long one.
constexpr Time kLongestPacket = 100 * kMillisecond;
constexpr int kAdtsBytes = 7;

bool is_plain_pcm(AVCodecID codec) {
  const std::string_view name = avcodec_get_name(codec);
  return (name.starts_with("pcm_s") || name.starts_with("pcm_f") || name == "pcm_u8") &&
         !name.ends_with("planar");
}

bool is_adts(const AVPacket& packet) {
  return packet.size > kAdtsBytes && packet.data[0] == 0xff && (packet.data[1] & 0xf6) == 0xf0;
}

// Whether its packets stand alone, so that one may be left out and another encoder's go among them.
bool may_be_mended(AVCodecID codec) {
  return is_plain_pcm(codec) || codec == AV_CODEC_ID_AAC || codec == AV_CODEC_ID_AC3 ||
         codec == AV_CODEC_ID_EAC3 || codec == AV_CODEC_ID_MP2 || codec == AV_CODEC_ID_MP3;
}

PacketPtr encode_silence(const AVCodecParameters& coding, int samples) {
  const AVCodecID id = coding.codec_id;
  const bool plain_aac = id == AV_CODEC_ID_AAC && samples == 1024;
  const AVCodec* codec = avcodec_find_encoder(id);
  if (codec == nullptr || (id == AV_CODEC_ID_AAC && !plain_aac)) return nullptr;
  const CodecPtr encoder = new_encoder(codec);
  encoder->sample_fmt = id == AV_CODEC_ID_MP2 ? AV_SAMPLE_FMT_S16 : AV_SAMPLE_FMT_FLTP;
  encoder->sample_rate = coding.sample_rate;
  encoder->bit_rate =
      id == AV_CODEC_ID_MP3 || plain_aac || coding.bit_rate == 0 ? 192000 : coding.bit_rate;
  av_channel_layout_copy(&encoder->ch_layout, &coding.ch_layout);
  if (coding.ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
    av_channel_layout_default(&encoder->ch_layout, coding.ch_layout.nb_channels);
  av_opt_set_int(encoder->priv_data, "reservoir", 0, 0);
  if (avcodec_open2(encoder.get(), codec, nullptr) < 0 || encoder->frame_size != samples)
    return nullptr;
  const FramePtr frame = silent_frame(*encoder, samples);
  PacketPtr packet = new_packet();
  // The first few carry the encoder's name, or its delay.
  constexpr int kSettled = 8;
  for (int sent = 0; sent < kSettled && avcodec_send_frame(encoder.get(), frame.get()) >= 0;
       ++sent) {
    for (PacketPtr next = new_packet(); avcodec_receive_packet(encoder.get(), next.get()) >= 0;)
      std::swap(packet, next);
  }
  av_packet_free_side_data(packet.get());
  return packet->size > 0 ? std::move(packet) : nullptr;
}

}  // namespace

SoundCopier::SoundCopier(TrackJob job, const AVCodecParameters& coding)
    : job_(std::move(job)),
      stream_(job_.sink.add_stream(coding, job_.track)),
      coding_(new_parameters(&coding)),
      frame_bytes_(is_plain_pcm(coding.codec_id)
                       ? av_get_bits_per_sample(coding.codec_id) / 8 * coding.ch_layout.nb_channels
                       : 0) {}

int SoundCopier::samples_in(const AVPacket& packet) const {
  if (frame_bytes_ > 0) return packet.size / frame_bytes_;
  const auto timed = static_cast<int>(av_rescale(packet.duration, coding_->sample_rate, kSecond));
  const int coded = av_get_audio_frame_duration2(coding_.get(), packet.size);
  // The packet's own duration may be rounded, and the codec's may be only its usual one.
  return coded > 0 && (timed == 0 || time_of(std::abs(coded - timed)) <= kMillisecond) ? coded
                                                                                       : timed;
}

Time SoundCopier::time_of(int64_t samples) const {
  return av_rescale(samples, kSecond, coding_->sample_rate);
}

PacketPtr SoundCopier::silence_like(const AVPacket& packet, int samples) {
  if (frame_bytes_ > 0) {
    PacketPtr made = new_packet(samples * frame_bytes_);
    std::memset(made->data, coding_->codec_id == AV_CODEC_ID_PCM_U8 ? 0x80 : 0, made->size);
    return made;
  }
  if (!silence_) silence_ = encode_silence(*coding_, samples);
  if (!silence_) return nullptr;
  if (coding_->codec_id != AV_CODEC_ID_AAC || !is_adts(packet)) return share(*silence_);
  // The track's own ADTS header, without a CRC, and with this packet's length in its 13 bits.
  PacketPtr made = new_packet(kAdtsBytes + silence_->size);
  std::copy_n(packet.data, kAdtsBytes, made->data);
  std::copy_n(silence_->data, silence_->size, made->data + kAdtsBytes);
  made->data[1] |= 1;
  made->data[3] = (made->data[3] & 0xfc) | made->size >> 11;
  made->data[4] = made->size >> 3;
  made->data[5] = (made->data[5] & 0x1f) | made->size << 5;
  return made;
}

void SoundCopier::trim(AVPacket& packet, int samples_from_start, int samples_from_end) const {
  packet.data += samples_from_start * frame_bytes_;
  packet.size -= (samples_from_start + samples_from_end) * frame_bytes_;
}

void SoundCopier::send(PacketPtr packet) {
  packet->pts = packet->dts = next_;
  packet->flags = AV_PKT_FLAG_KEY;
  next_ += packet->duration;
  job_.sink.write(std::move(packet), stream_, {1, coding_->sample_rate});
}

void SoundCopier::write(PacketPtr packet) {
  const auto place = [&](Time time) {
    return av_rescale(time - job_.range.from, coding_->sample_rate, kSecond);
  };
  const Time stamp = packet->pts != kNoTime ? packet->pts : packet->dts;
  if ((stamp == kNoTime && next_ == kNoTime) || packet->size == 0) return;
  int64_t start = stamp != kNoTime ? place(stamp) : next_;
  int samples = samples_in(*packet);
  const bool first = next_ == kNoTime;
  const int64_t slack = std::max(place(job_.range.from + kJitter),
                                 frame_bytes_ > 0 ? 0 : static_cast<int64_t>(kOutOfStep * samples));
  if (!first && std::abs(start - next_) <= slack) start = next_;
  const bool mends = may_be_mended(coding_->codec_id);
  const int64_t earliest = first || !mends ? 0 : next_;
  const int64_t end = place(job_.range.to);
  if (frame_bytes_ > 0) {
    const auto before = static_cast<int>(std::clamp<int64_t>(earliest - start, 0, samples));
    const auto after =
        static_cast<int>(std::clamp<int64_t>(start + samples - end, 0, samples - before));
    packet->size = samples * frame_bytes_;
    trim(*packet, before, after);
    start += before;
    samples -= before + after;
    if (samples == 0) return;
  } else {
    const bool primes = first && job_.range.from <= 0 && time_of(-start) < kPriming;
    if ((start < earliest - (first ? slack : 0) && !primes) || start >= end) return;
  }

  if (!first && start > next_ && (mends || time_of(start - next_) > kLongestPacket)) {
    job_.notices.met("gaps in the sound",
                     "At " + clock_text(time_of(next_) + job_.range.from) + " there is a gap of " +
                         number_text(static_cast<double>(time_of(start - next_)) / kSecond, 3) +
                         " seconds in the " + job_.name + ".");
    const int64_t left = frame_bytes_ > 0 ? 0 : samples / 2;
    while (start - next_ > left && time_of(start - next_) < kLongestSilence && samples > 0 &&
           mends) {
      const auto count =
          frame_bytes_ > 0
              ? static_cast<int>(std::min<int64_t>(start - next_, coding_->sample_rate / 25))
              : samples;
      PacketPtr silence = silence_like(*packet, count);
      if (!silence) break;
      silence->duration = count;
      send(std::move(silence));
    }
  }
  if (first || std::abs(start - next_) > slack) next_ = start;
  packet->duration = samples;
  send(std::move(packet));
}

}  // namespace scanline::command
