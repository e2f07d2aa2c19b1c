// Copies coded sound. Many players ignore its times, so gaps are filled with coded silence and
// overlaps left out: the sound then keeps to the picture either way, within half a packet.
#pragma once

#include "pipelines/scanline/av/samples.h"
#include "pipelines/scanline/sound/pace.h"

namespace scanline::command {

class SoundCopier final : public TrackWriter {
 public:
  // If the track is known to be `steady`, a packet that does not decode like the rest is damaged.
  SoundCopier(const TrackJob& job, const AVCodecParameters& coding, bool steady);
  void write(PacketPtr packet) override;
  void finish() override;

 private:
  // Nothing if it is damaged.
  std::optional<int> count_samples(const AVPacket& packet);
  void send_placed();
  void fill(const AVPacket& next);
  void send(PacketPtr packet);

  PacketSink& sink_;
  AVStream& stream_;
  ParametersPtr coding_;
  bool steady_;
  int64_t earliest_;
  SoundDecoder decoder_;
  Pace pace_;
  std::deque<PacketPtr> waiting_;  // Their durations are in samples.
  bool adts_ = false;
  PacketPtr silence_;
  std::optional<int64_t> next_;
  int64_t owed_ = 0;  // Silence that is still to be put in; if negative, sound to be left out.
};

}  // namespace scanline::command
