// Coded silence, to go among a track's own packets.
#pragma once

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

// Whether it is a whole frame of AAC under an ADTS header.
bool is_adts(const AVPacket& packet);

bool has_coded_silence(AVCodecID codec);  // Its packets stand alone.
// A packet of so many samples. Null unless this codec's packets stand alone, and FFmpeg can code
// it.
PacketPtr coded_silence(const AVCodecParameters& coding, int samples);
// The same under the ADTS header of `like`, if that has one.
PacketPtr framed_like(const AVPacket& silence, const AVPacket& like);

}  // namespace scanline::command
