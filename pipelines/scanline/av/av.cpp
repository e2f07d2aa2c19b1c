#include "pipelines/scanline/av/av.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <new>

namespace scanline::command {
namespace {

template <class T>
T* allocated(T* object) {
  if (object == nullptr) throw std::bad_alloc();
  return object;
}

}  // namespace

FramePtr new_frame() { return FramePtr(allocated(av_frame_alloc())); }
FramePtr share(const AVFrame& frame) { return FramePtr(allocated(av_frame_clone(&frame))); }
PacketPtr share(const AVPacket& packet) { return PacketPtr(allocated(av_packet_clone(&packet))); }
CodecPtr new_encoder(const AVCodec* codec) {
  return CodecPtr(allocated(avcodec_alloc_context3(codec)));
}

PacketPtr new_packet(int size) {
  PacketPtr packet(allocated(av_packet_alloc()));
  if (size > 0) check(av_new_packet(packet.get(), size), "cannot make a packet");
  return packet;
}

PacketPtr packet_of(std::span<const uint8_t> bytes) {
  PacketPtr packet = new_packet(static_cast<int>(bytes.size()));
  std::ranges::copy(bytes, packet->data);
  return packet;
}

void set_extradata(AVCodecParameters& coding, const std::string& bytes) {
  av_freep(&coding.extradata);
  coding.extradata =
      static_cast<uint8_t*>(allocated(av_mallocz(bytes.size() + AV_INPUT_BUFFER_PADDING_SIZE)));
  coding.extradata_size = static_cast<int>(bytes.size());
  std::ranges::copy(bytes, coding.extradata);
}

ParametersPtr new_parameters(const AVCodecParameters* copy_of) {
  ParametersPtr parameters(allocated(avcodec_parameters_alloc()),
                           FreeByAddress<avcodec_parameters_free>());
  if (copy_of != nullptr) {
    check(avcodec_parameters_copy(parameters.get(), copy_of), "cannot describe a track");
  }
  return parameters;
}

int check(int status, const std::string& what) {
  if (status >= 0) return status;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> cause{};
  av_strerror(status, cause.data(), cause.size());
  throw DataError(what + ": " + cause.data());
}

void start_av(bool verbose) {
  av_log_set_level(verbose ? AV_LOG_INFO : AV_LOG_QUIET);
  if (!verbose) setenv("SVT_LOG", "0", 0);  // SVT-AV1 has a log of its own.
}

CodecPtr open_decoder(const AVCodecParameters& parameters, int threads) {
  const AVCodec* codec = avcodec_find_decoder(parameters.codec_id);
  if (codec == nullptr) return nullptr;
  CodecPtr decoder(allocated(avcodec_alloc_context3(codec)));
  if (avcodec_parameters_to_context(decoder.get(), &parameters) < 0) return nullptr;
  decoder->pkt_timebase = kTimeBase;
  decoder->thread_count = threads;
  if (avcodec_open2(decoder.get(), codec, nullptr) < 0) return nullptr;
  return decoder;
}

Tags tags_of(const AVDictionary* dictionary) {
  Tags tags;
  const AVDictionaryEntry* entry = nullptr;
  while ((entry = av_dict_get(dictionary, "", entry, AV_DICT_IGNORE_SUFFIX)) != nullptr) {
    tags[entry->key] = entry->value;
  }
  return tags;
}

Tags lasting(Tags tags) {
  static constexpr std::array kStale = {"encoder",       "duration",          "major_brand",
                                        "minor_version", "compatible_brands", "vendor_id",
                                        "bps",           "number_of_",        "_statistics_"};
  for (const char* stale : kStale) {
    std::erase_if(tags, [&](const auto& entry) {
      return av_stristart(entry.first.c_str(), stale, nullptr) != 0;
    });
  }
  return tags;
}

void set_tags(AVDictionary** dictionary, const Tags& tags) {
  for (const auto& [key, value] : lasting(tags)) {
    av_dict_set(dictionary, key.c_str(), value.c_str(), 0);
  }
}

DisplayData display_data_of(const AVStream& stream) {
  DisplayData data;
  for (const AVPacketSideDataType type :
       {AV_PKT_DATA_DISPLAYMATRIX, AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
        AV_PKT_DATA_CONTENT_LIGHT_LEVEL}) {
#if LIBAVFORMAT_VERSION_MAJOR >= 61
    const AVPacketSideData* side = av_packet_side_data_get(
        stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data, type);
    if (side != nullptr) data[type].assign(side->data, side->data + side->size);
#else
    size_t size = 0;
    const uint8_t* bytes = av_stream_get_side_data(&stream, type, &size);
    if (bytes != nullptr) data[type].assign(bytes, bytes + size);
#endif
  }
  return data;
}

void add_display_data(DisplayData& data, const AVFrame& frame) {
  for (const auto& [of_frame, of_stream] :
       {std::pair{AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, AV_PKT_DATA_MASTERING_DISPLAY_METADATA},
        {AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, AV_PKT_DATA_CONTENT_LIGHT_LEVEL}}) {
    const AVFrameSideData* side = av_frame_get_side_data(&frame, of_frame);
    if (side != nullptr) data.try_emplace(of_stream, side->data, side->data + side->size);
  }
}

void set_display_data(AVStream& stream, const DisplayData& data) {
  for (const auto& [type, bytes] : data) {
#if LIBAVFORMAT_VERSION_MAJOR >= 61
    AVCodecParameters& to = *stream.codecpar;
    uint8_t* place = allocated(av_packet_side_data_new(&to.coded_side_data, &to.nb_coded_side_data,
                                                       type, bytes.size(), 0))
                         ->data;
#else
    uint8_t* place = allocated(av_stream_new_side_data(&stream, type, bytes.size()));
#endif
    std::ranges::copy(bytes, place);
  }
}

std::span<const uint8_t> captions_of(const AVFrame& frame) {
  const AVFrameSideData* side = av_frame_get_side_data(&frame, AV_FRAME_DATA_A53_CC);
  if (side == nullptr) return {};
  return {side->data, side->size};
}

void set_captions(AVFrame& frame, std::span<const uint8_t> captions) {
  av_frame_remove_side_data(&frame, AV_FRAME_DATA_A53_CC);
  if (captions.empty()) return;
  std::ranges::copy(
      captions,
      allocated(av_frame_new_side_data(&frame, AV_FRAME_DATA_A53_CC, captions.size()))->data);
}

Scan order_of(const AVFrame& frame) {
#ifdef AV_FRAME_FLAG_INTERLACED
  const bool interlaced = (frame.flags & AV_FRAME_FLAG_INTERLACED) != 0;
  const bool top_first = (frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
#else
  const bool interlaced = frame.interlaced_frame != 0;
  const bool top_first = frame.top_field_first != 0;
#endif
  if (!interlaced) return Scan::kProgressive;
  return top_first ? Scan::kTopFirst : Scan::kBottomFirst;
}

void set_order(AVFrame& frame, Scan order) {
#ifdef AV_FRAME_FLAG_INTERLACED
  frame.flags &= ~(AV_FRAME_FLAG_INTERLACED | AV_FRAME_FLAG_TOP_FIELD_FIRST);
  if (order != Scan::kProgressive) frame.flags |= AV_FRAME_FLAG_INTERLACED;
  if (order == Scan::kTopFirst) frame.flags |= AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
  frame.interlaced_frame = order != Scan::kProgressive;
  frame.top_field_first = order == Scan::kTopFirst;
#endif
}

}  // namespace scanline::command
