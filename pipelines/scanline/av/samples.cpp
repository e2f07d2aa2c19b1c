#include "pipelines/scanline/av/samples.h"

extern "C" {
#include <libavutil/intreadwrite.h>
#include <libswresample/swresample.h>
}

#include <algorithm>
#include <cmath>

namespace scanline::command {
namespace {

// FFmpeg's record of a change of parameters: a word of flags, and then the rate if this is set.
constexpr uint32_t kRateChanges = 4;
constexpr size_t kChangeBytes = 8;

SoundFormat format_of(int samples, int rate, const AVChannelLayout& layout) {
  return {static_cast<AVSampleFormat>(samples), rate, layout.nb_channels,
          layout.order == AV_CHANNEL_ORDER_NATIVE ? layout.u.mask : 0};
}

}  // namespace

SoundFormat SoundFormat::of(const AVFrame& frame) {
  return format_of(frame.format, frame.sample_rate, frame.ch_layout);
}

SoundFormat SoundFormat::of(const AVCodecParameters& coding) {
  return format_of(coding.format, coding.sample_rate, coding.ch_layout);
}

AVChannelLayout SoundFormat::layout() const {
  AVChannelLayout layout{.order = AV_CHANNEL_ORDER_UNSPEC, .nb_channels = channels};
  if (speakers != 0) av_channel_layout_from_mask(&layout, speakers);
  return layout;
}

bool is_plain_pcm(AVCodecID codec) {
  const std::string_view name = avcodec_get_name(codec);
  return (name.starts_with("pcm_s") || name.starts_with("pcm_f") || name == "pcm_u8") &&
         !name.ends_with("planar") && avcodec_find_encoder(codec) != nullptr &&
         codec != AV_CODEC_ID_PCM_S24DAUD;
}

FramePtr silent_frame(const SoundFormat& format, int samples) {
  FramePtr frame = new_frame();
  frame->format = format.samples;
  frame->sample_rate = format.rate;
  frame->ch_layout = format.layout();
  frame->nb_samples = std::max(samples, 1);
  check(av_frame_get_buffer(frame.get(), 0), "cannot hold the sound");
  frame->nb_samples = samples;
  av_samples_set_silence(frame->extended_data, 0, samples, format.channels, format.samples);
  return frame;
}

uint8_t* sample_at(const AVFrame& frame, int channel, int sample) {
  const auto format = static_cast<AVSampleFormat>(frame.format);
  const ptrdiff_t bytes = av_get_bytes_per_sample(format);
  if (av_sample_fmt_is_planar(format) != 0) return frame.extended_data[channel] + sample * bytes;
  return frame.extended_data[0] + (sample * frame.ch_layout.nb_channels + channel) * bytes;
}

void set_sample_rate(AVPacket& packet, int rate) {
  uint8_t* change = av_packet_new_side_data(&packet, AV_PKT_DATA_PARAM_CHANGE, kChangeBytes);
  if (change == nullptr) throw std::bad_alloc();
  AV_WL32(change, kRateChanges);
  AV_WL32(change + 4, rate);
}

SoundDecoder::SoundDecoder(const AVCodecParameters& coding, bool whole_packets)
    : decoder_(open_decoder(coding)) {
  if (decoder_ && whole_packets) decoder_->flags2 |= AV_CODEC_FLAG2_SKIP_MANUAL;
}

// A DVD's stamp is that of the first frame to begin in the packet. LPCM has no parser to find that
// frame, so a faultless stamp may be late by as much as the packet lasts.
void SoundDecoder::steady_dvd_time(AVFrame& frame) {
  constexpr Time kLongestStray = kSecond / 2;
  const Time length = av_rescale(frame.nb_samples, kSecond, frame.sample_rate);
  if (frame.pts != kNoTime) {
    if (counted_ == kNoTime || counted_ - agreed_ > kLongestStray) counted_ = frame.pts;
    if (frame.pts >= counted_ - kRounding && frame.pts <= counted_ + length + kRounding) {
      frame.pts = agreed_ = counted_;
    }
  }
  if (counted_ != kNoTime) counted_ += length;
}

bool SoundDecoder::decode(const AVPacket* packet, FunctionRef<void(const AVFrame&)> hear) {
  PacketPtr bare;
  if (packet != nullptr) {
    if (packet->size == 0) return false;
    size_t size = 0;
    const uint8_t* change = av_packet_get_side_data(packet, AV_PKT_DATA_PARAM_CHANGE, &size);
    if (size == kChangeBytes && AV_RL32(change) == kRateChanges) {
      stated_rate_ = static_cast<int>(AV_RL32(change + 4));
      bare = share(*packet);
      av_packet_free_side_data(bare.get());
    }
  }
  int status = avcodec_send_packet(decoder_.get(), bare ? bare.get() : packet);
  bool heard = false;
  while (status >= 0 && (status = avcodec_receive_frame(decoder_.get(), frame_.get())) >= 0) {
    if (stated_rate_ > 0) frame_->sample_rate = stated_rate_;
    if (frame_->sample_rate <= 0 || frame_->ch_layout.nb_channels <= 0) continue;
    if (decoder_->codec_id == AV_CODEC_ID_PCM_DVD) steady_dvd_time(*frame_);
    hear(*frame_);
    heard = true;
  }
  if (status == AVERROR(ENOMEM)) throw std::bad_alloc();
  return heard || status == AVERROR(EAGAIN) || status == AVERROR_EOF;
}

Resampler::Resampler(const SoundFormat& from, const SoundFormat& to, bool stretches) : to_(to) {
  AVChannelLayout out = to.layout();
  AVChannelLayout in = from.channels == to.channels ? out : from.layout();
  SwrContext* made = nullptr;
  const int status = swr_alloc_set_opts2(&made, &out, to.samples, to.rate, &in, from.samples,
                                         from.rate, 0, nullptr);
  context_.reset(made, FreeByAddress<swr_free>());
  if (status >= 0 && stretches) {
    av_opt_set_int(made, "flags", SWR_FLAG_RESAMPLE, 0);
    av_opt_set_int(made, "exact_rational", 0, 0);
    av_opt_set_sample_fmt(made, "internal_sample_fmt", AV_SAMPLE_FMT_FLTP, 0);
  }
  check(status < 0 ? status : swr_init(made), "cannot convert the sound");
}

FramePtr Resampler::convert(const AVFrame* frame) {
  const int count = frame != nullptr ? frame->nb_samples : 0;
  // With room to be stretched.
  FramePtr out =
      silent_frame(to_, std::max(swr_get_out_samples(context_.get(), count), 0) * 5 / 4 + 1);
  out->nb_samples = check(
      swr_convert(context_.get(), out->extended_data, out->nb_samples,
                  frame != nullptr ? const_cast<const uint8_t**>(frame->extended_data) : nullptr,
                  count),
      "cannot convert the sound");
  return out;
}

int64_t Resampler::held() const { return swr_get_delay(context_.get(), to_.rate); }

// It takes a whole number of samples more, over a distance of its output.
void Resampler::stretch(double share) {
  constexpr int kDistance = 1 << 22;
  const auto more = static_cast<int>(std::lround(kDistance * share / (1 + share)));
  check(swr_set_compensation(context_.get(), more, kDistance), "cannot stretch the sound");
}

}  // namespace scanline::command
