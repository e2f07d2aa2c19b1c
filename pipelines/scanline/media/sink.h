// Where tracks are written: the output, as those who make its packets see it.
#pragma once

#include "pipelines/scanline/media/contents.h"

namespace scanline::command {

struct Container {
  const char* ending;
  const char* muxer;
  const char* profile;    // The one that this ending means.
  const char* profiles;   // All that it holds, between commas.
  const char* sound;      // The encoder for sound that cannot be copied; null if it holds none.
  const char* subtitles;  // Likewise for text.

  bool pictures_only() const { return sound == nullptr; }
  bool for_devices() const { return std::string_view(muxer) == "mp4"; }
  // MP4 is a kind of QuickTime.
  bool quicktime() const {
    return std::string_view(muxer) == "mp4" || std::string_view(muxer) == "mov";
  }
};

class PacketSink {
 public:
  virtual ~PacketSink() = default;

  virtual const Container& container() const = 0;
  // Whether a track coded so can be copied in.
  virtual bool holds(const AVCodecParameters& coding) const = 0;

  // Both before the first packet. The second opens an encoder as the container needs it.
  virtual AVStream& add_stream(const AVCodecParameters& coding, const Track& like) = 0;
  virtual AVStream& add_encoder(AVCodecContext& encoder, const Track& like,
                                const Tags& settings) = 0;

  // May be called from any thread. The packet's times are in `unit`.
  virtual void write(PacketPtr packet, const AVStream& stream, AVRational unit) = 0;
  // Sends an encoder a frame, or null at the end, and writes what comes of it.
  virtual void encode(AVCodecContext& encoder, const AVFrame* frame, const AVStream& stream) = 0;
};

}  // namespace scanline::command
