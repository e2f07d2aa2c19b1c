// Decoded sound: its format, its decoder and its resampler.
#pragma once

#include "common/base/function_ref.h"
#include "pipelines/scanline/av/av.h"

struct SwrContext;

namespace scanline::command {

struct SoundFormat {
  AVSampleFormat samples = AV_SAMPLE_FMT_NONE;
  int rate = 0;
  int channels = 0;
  uint64_t speakers = 0;  // FFmpeg's mask. 0 is separate channels, as on a tape.

  static SoundFormat of(const AVFrame& frame);
  static SoundFormat of(const AVCodecParameters& coding);
  AVChannelLayout layout() const;
  int sample_bytes() const { return av_get_bytes_per_sample(samples); }
  bool same_layout(const SoundFormat& other) const {
    return rate == other.rate && channels == other.channels;
  }
  bool operator==(const SoundFormat&) const = default;
};

// Samples as they are, interleaved, with no headers.
bool is_plain_pcm(AVCodecID codec);

FramePtr silent_frame(const SoundFormat& format, int samples);
// The first byte of one sample of one channel.
uint8_t* sample_at(const AVFrame& frame, int channel, int sample);

// DV's rate may change from one frame to the next, and PCM has no header to say so.
void set_sample_rate(AVPacket& packet, int rate);

class SoundDecoder {
 public:
  // With `whole_packets`, the samples that only prime the codec are given out too.
  SoundDecoder(const AVCodecParameters& coding, bool whole_packets);

  explicit operator bool() const { return decoder_ != nullptr; }  // If FFmpeg can decode it.
  // Null drains it. False if the packet is too damaged to give anything.
  bool decode(const AVPacket* packet, FunctionRef<void(const AVFrame&)> hear);

 private:
  void steady_dvd_time(AVFrame& frame);

  CodecPtr decoder_;
  FramePtr frame_ = new_frame();
  int stated_rate_ = 0;
  Time counted_ = kNoTime;  // When the next of a DVD's samples is due,
  Time agreed_ = 0;         // and when a stamp last bore that out.
};

class Resampler {
 public:
  // As many channels go across one for one; fewer go to their own speakers. Between equal formats
  // the samples are exact, unless it `stretches`.
  Resampler(const SoundFormat& from, const SoundFormat& to, bool stretches = false);

  FramePtr convert(const AVFrame* frame);  // Null gives up what it holds.
  int64_t held() const;                    // In samples of the output.
  // From here on, the output is longer by this share.
  void stretch(double share);

 private:
  SoundFormat to_;
  std::shared_ptr<SwrContext> context_;
};

}  // namespace scanline::command
