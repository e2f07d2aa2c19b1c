// One sound track of the output, coded from some of the channels of an input's.
#pragma once

#include "pipelines/scanline/av/samples.h"
#include "pipelines/scanline/media/sink.h"

struct AVAudioFifo;

namespace scanline::command {

// A codec, and the format in which it is to be given sound like this.
struct SoundCoding {
  SoundCoding(const std::string& encoder, const SoundFormat& sound);  // Throws DataError.

  const AVCodec* codec;
  SoundFormat format;
  bool lossy;
};

class SoundEncoder {
 public:
  SoundEncoder(PacketSink& sink, const SoundCoding& coding, std::vector<int> channels,
               const Track& like);

  // `count` samples from `first` on, which are heard from `place`. The frame is in the coding's
  // format.
  void write(const AVFrame& frame, int first, int count, int64_t place);
  void finish();

 private:
  void encode(int least);
  int block() const;

  PacketSink& sink_;
  std::vector<int> channels_;
  SoundFormat format_;
  CodecPtr encoder_;
  AVStream* stream_;
  std::shared_ptr<AVAudioFifo> waiting_;
  int64_t sent_ = 0;
};

}  // namespace scanline::command
