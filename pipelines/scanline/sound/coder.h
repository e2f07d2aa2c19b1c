// Decodes a track, mends it to the sample, and codes it as one track or several.
#pragma once

#include "pipelines/scanline/sound/encoder.h"
#include "pipelines/scanline/sound/pace.h"

namespace scanline::command {

class SoundCoder final : public TrackWriter {
 public:
  struct Settings {
    SoundCoding coding;
    std::vector<std::vector<int>> tracks;  // The channels of each.
    bool follows_drift = false;
    bool starts_with_picture = false;  // A late start is filled with silence.
  };
  SoundCoder(const TrackJob& job, SoundDecoder decoder, const Settings& settings);

  void write(PacketPtr packet) override;
  void finish() override;

 private:
  void hear(const AVFrame& frame);
  void hold(FramePtr block, Time stamp);
  void send_placed();
  void send_silence(int64_t samples);
  FramePtr stretched(const AVFrame& block, double share);
  void send(const AVFrame& block);

  std::string name_;
  Notices& notices_;
  SoundFormat format_;
  bool starts_with_picture_;
  SoundDecoder decoder_;
  Pace pace_;
  std::vector<SoundEncoder> encoders_;

  SoundFormat heard_;
  std::optional<Resampler> converter_;
  std::deque<FramePtr> waiting_;
  std::optional<Resampler> stretcher_;
  double unstretched_ = 0;  // Samples that the stretcher should have given, and has not.
  std::optional<int64_t> next_;
  int64_t overlap_ = 0;  // Still to be left out.
};

}  // namespace scanline::command
