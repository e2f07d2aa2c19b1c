#include "pipelines/scanline/sound/encoder.h"

extern "C" {
#include <libavutil/audio_fifo.h>
}

#include <algorithm>
#include <array>

namespace scanline::command {
namespace {

constexpr int kBitsAChannel = 96000;  // Transparent in AAC and in Opus.
constexpr int kPcmBlock = 1024;

// The layouts that AAC and Opus both know, by their number of channels.
constexpr std::array<uint64_t, 9> kCommonLayouts = {0,
                                                    AV_CH_LAYOUT_MONO,
                                                    AV_CH_LAYOUT_STEREO,
                                                    AV_CH_LAYOUT_SURROUND,
                                                    AV_CH_LAYOUT_QUAD,
                                                    AV_CH_LAYOUT_5POINT0_BACK,
                                                    AV_CH_LAYOUT_5POINT1_BACK,
                                                    AV_CH_LAYOUT_6POINT1,
                                                    AV_CH_LAYOUT_7POINT1};

AVSampleFormat samples_for(AVCodecID codec, const SoundFormat& sound) {
  if (codec == AV_CODEC_ID_AAC) return AV_SAMPLE_FMT_FLTP;
  if (codec == AV_CODEC_ID_OPUS) return AV_SAMPLE_FMT_FLT;
  if (codec == AV_CODEC_ID_FLAC) {
    return sound.sample_bytes() <= 2 ? AV_SAMPLE_FMT_S16 : AV_SAMPLE_FMT_S32;
  }
  // PCM is coded from the format that it is decoded to.
  const ParametersPtr pcm = new_parameters();
  pcm->codec_type = AVMEDIA_TYPE_AUDIO;
  pcm->codec_id = codec;
  pcm->sample_rate = sound.rate;
  pcm->ch_layout = sound.layout();
  const CodecPtr decoder = open_decoder(*pcm);
  if (!decoder) throw DataError(std::string("cannot code the sound as ") + avcodec_get_name(codec));
  return decoder->sample_fmt;
}

}  // namespace

SoundCoding::SoundCoding(const std::string& encoder, const SoundFormat& sound)
    : codec(avcodec_find_encoder_by_name(encoder.c_str())),
      format(sound),
      lossy(encoder == "aac" || encoder == "libopus") {
  if (codec == nullptr) {
    throw DataError("the sound needs the encoder " + encoder + ", which this FFmpeg lacks");
  }
  format.samples = samples_for(codec->id, sound);
  const bool aac_rate = encoder == "aac" && (sound.rate == 44100 || sound.rate == 32000);
  if (lossy && !aac_rate) format.rate = 48000;
}

SoundEncoder::SoundEncoder(PacketSink& sink, const SoundCoding& coding, std::vector<int> channels,
                           const Track& like)
    : sink_(sink),
      channels_(std::move(channels)),
      format_(coding.format),
      encoder_(new_encoder(coding.codec)) {
  const auto count = static_cast<int>(channels_.size());
  const bool flac = coding.codec->id == AV_CODEC_ID_FLAC;
  if (coding.lossy || count != format_.channels || (format_.speakers == 0 && flac)) {
    const bool aac_quad = coding.codec->id == AV_CODEC_ID_AAC && count == 4;
    format_.speakers = aac_quad ? AV_CH_LAYOUT_4POINT0 : kCommonLayouts.at(count);
  }
  format_.channels = count;
  encoder_->sample_fmt = format_.samples;
  encoder_->sample_rate = format_.rate;
  encoder_->ch_layout = format_.layout();
  encoder_->time_base = {1, format_.rate};
  if (coding.lossy) encoder_->bit_rate = int64_t{kBitsAChannel} * count;
  if (flac) encoder_->bits_per_raw_sample = format_.samples == AV_SAMPLE_FMT_S16 ? 16 : 24;
  stream_ = &sink.add_encoder(*encoder_, like, {});
  waiting_.reset(av_audio_fifo_alloc(format_.samples, count, kPcmBlock), av_audio_fifo_free);
  if (!waiting_) throw std::bad_alloc();
}

int SoundEncoder::block() const {
  return encoder_->frame_size > 0 ? encoder_->frame_size : kPcmBlock;
}

void SoundEncoder::write(const AVFrame& frame, int first, int count, int64_t place) {
  const FramePtr own = silent_frame(format_, count);
  const int bytes = format_.sample_bytes();
  for (int channel = 0; channel < format_.channels; ++channel) {
    const uint8_t* from = sample_at(frame, channels_[channel], first);
    uint8_t* to = sample_at(*own, channel, 0);
    const ptrdiff_t from_step = sample_at(frame, 0, 1) - sample_at(frame, 0, 0);
    const ptrdiff_t to_step = sample_at(*own, 0, 1) - sample_at(*own, 0, 0);
    for (int n = 0; n < count; ++n) std::copy_n(from + n * from_step, bytes, to + n * to_step);
  }
  sent_ = place - av_audio_fifo_size(waiting_.get());
  check(av_audio_fifo_write(waiting_.get(), reinterpret_cast<void**>(own->extended_data), count),
        "cannot hold the sound");
  encode(block());
}

void SoundEncoder::encode(int least) {
  while (av_audio_fifo_size(waiting_.get()) >= least) {
    const FramePtr frame =
        silent_frame(format_, std::min(block(), av_audio_fifo_size(waiting_.get())));
    av_audio_fifo_read(waiting_.get(), reinterpret_cast<void**>(frame->extended_data),
                       frame->nb_samples);
    frame->pts = sent_;
    sent_ += frame->nb_samples;
    sink_.encode(*encoder_, frame.get(), *stream_);
  }
}

void SoundEncoder::finish() {
  encode(1);
  sink_.encode(*encoder_, nullptr, *stream_);
}

}  // namespace scanline::command
