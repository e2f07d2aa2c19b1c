// Copies coded sound. Many players ignore its times, so gaps are filled with coded silence and
// overlaps left out: the sound then keeps to the picture either way, within half a packet.
#pragma once

#include "pipelines/scanline/media/track_writer.h"

namespace scanline::command {

// Less than this is the jitter of a capture's clock: half the shortest field.
inline constexpr Time kJitter = 8 * kMillisecond;
// A longer gap is left open.
inline constexpr Time kLongestSilence = 3600 * kSecond;

class SoundCopier final : public TrackWriter {
 public:
  SoundCopier(TrackJob job, const AVCodecParameters& coding);
  void write(PacketPtr packet) override;

 private:
  int samples_in(const AVPacket& packet) const;
  Time time_of(int64_t samples) const;
  // Null if it cannot be made for this codec.
  PacketPtr silence_like(const AVPacket& packet, int samples);
  void trim(AVPacket& packet, int samples_from_start, int samples_from_end) const;
  void send(PacketPtr packet);

  TrackJob job_;
  AVStream& stream_;
  ParametersPtr coding_;
  int frame_bytes_;  // Of PCM, for one sample of every channel; 0 for other codecs.
  PacketPtr silence_;
  int64_t next_ = kNoTime;  // In samples, on the output's clock.
};

}  // namespace scanline::command
