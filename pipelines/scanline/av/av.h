// FFmpeg's libraries: owning pointers, errors as exceptions, and what differs between 5.1 and 7.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
}

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "common/base/errors.h"
#include "common/picture/frame.h"

namespace scanline::command {

// Every time in the command, a packet's and a picture's too, is in nanoseconds.
using Time = int64_t;
inline constexpr Time kSecond = 1'000'000'000;
inline constexpr Time kMillisecond = kSecond / 1000;
// A time as a user types it, and as a container rounds it, may differ by this.
inline constexpr Time kRounding = 2 * kMillisecond;
inline constexpr AVRational kTimeBase = {1, kSecond};
inline constexpr Time kNoTime = AV_NOPTS_VALUE;
inline constexpr Time kForever = INT64_MAX / 4;  // Safe to add to.

// How long `count` frames last at `rate`.
inline Time frames_time(int64_t count, AVRational rate) {
  return av_rescale_q(count, av_inv_q(rate), kTimeBase);
}

template <auto Free>
struct FreeByAddress {
  template <class T>
  void operator()(T* object) const {
    Free(&object);
  }
};
using FramePtr = std::unique_ptr<AVFrame, FreeByAddress<av_frame_free>>;
using PacketPtr = std::unique_ptr<AVPacket, FreeByAddress<av_packet_free>>;
using CodecPtr = std::unique_ptr<AVCodecContext, FreeByAddress<avcodec_free_context>>;
using ParametersPtr = std::shared_ptr<AVCodecParameters>;

// Containers spell one key in either case.
struct AnyCase {
  bool operator()(const std::string& a, const std::string& b) const {
    return av_strcasecmp(a.c_str(), b.c_str()) < 0;
  }
};
using Tags = std::map<std::string, std::string, AnyCase>;
inline std::string tag(const Tags& tags, const char* key) {
  return tags.contains(key) ? tags.at(key) : "";
}

FramePtr new_frame();
FramePtr share(const AVFrame& frame);
PacketPtr new_packet(int size = 0);
PacketPtr packet_of(std::span<const uint8_t> bytes);
PacketPtr share(const AVPacket& packet);
void set_extradata(AVCodecParameters& coding, const std::string& bytes);
ParametersPtr new_parameters(const AVCodecParameters* copy_of = nullptr);

inline void shift(AVPacket& packet, Time by) {
  for (int64_t* stamp : {&packet.pts, &packet.dts}) *stamp += *stamp != kNoTime ? by : 0;
}

// Returns `status`, or if that is an error throws DataError("what: cause").
int check(int status, const std::string& what);
// FFmpeg's own messages show only if `verbose`.
void start_av(bool verbose);

// Null if this FFmpeg cannot decode it.
CodecPtr open_decoder(const AVCodecParameters& parameters, int threads = 1);
CodecPtr new_encoder(const AVCodec* codec);

Tags tags_of(const AVDictionary* dictionary);
// Less those that describe the old file's coding, and would be false of the new one.
Tags lasting(Tags tags);
void set_tags(AVDictionary** dictionary, const Tags& tags);

// How a picture is to be shown: its rotation and its HDR levels.
using DisplayData = std::map<AVPacketSideDataType, std::vector<uint8_t>>;
DisplayData display_data_of(const AVStream& stream);
void add_display_data(DisplayData& data, const AVFrame& frame);  // HEVC has them in its pictures.
void set_display_data(AVStream& stream, const DisplayData& data);

Scan order_of(const AVFrame& frame);
void set_order(AVFrame& frame, Scan order);
// With 3 the first field is shown again: soft pulldown.
inline int fields_of(const AVFrame& frame) { return frame.repeat_pict == 1 ? 3 : 2; }

// Closed captions, as the cc_data triplets of ATSC A/53.
std::span<const uint8_t> captions_of(const AVFrame& frame);
void set_captions(AVFrame& frame, std::span<const uint8_t> captions);

inline AVPixelFormat format_of(const AVFrame& frame) {
  return static_cast<AVPixelFormat>(frame.format);
}

}  // namespace scanline::command
