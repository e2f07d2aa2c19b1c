#include "pipelines/scanline/sound/silence.h"

#include <algorithm>
#include <array>

#include "pipelines/scanline/av/samples.h"

namespace scanline::command {
namespace {

constexpr int kAdtsBytes = 7;

}  // namespace

bool is_adts(const AVPacket& packet) {
  const uint8_t* data = packet.data;
  return packet.size > kAdtsBytes && data[0] == 0xff && (data[1] & 0xf6) == 0xf0 &&
         ((data[3] & 3) << 11 | data[4] << 3 | data[5] >> 5) == packet.size;
}

bool has_coded_silence(AVCodecID codec) {
  constexpr std::array kAlone = {AV_CODEC_ID_AAC, AV_CODEC_ID_AC3, AV_CODEC_ID_EAC3,
                                 AV_CODEC_ID_MP2, AV_CODEC_ID_MP3};
  return std::ranges::count(kAlone, codec) > 0;
}

PacketPtr coded_silence(const AVCodecParameters& coding, int samples) {
  const AVCodecID id = coding.codec_id;
  const AVCodec* codec = avcodec_find_encoder(id);
  if (codec == nullptr || !has_coded_silence(id)) return nullptr;
  const CodecPtr encoder = new_encoder(codec);
  SoundFormat format = SoundFormat::of(coding);
  encoder->sample_fmt = format.samples =
      id == AV_CODEC_ID_MP2 ? AV_SAMPLE_FMT_S16 : AV_SAMPLE_FMT_FLTP;
  encoder->sample_rate = format.rate;
  constexpr int kAnyRate = 128000;  // Every one of them takes it.
  const bool varies = id == AV_CODEC_ID_MP3 || id == AV_CODEC_ID_AAC;
  encoder->bit_rate = varies || coding.bit_rate == 0 ? kAnyRate : coding.bit_rate;
  encoder->ch_layout = format.layout();
  if (format.speakers == 0) av_channel_layout_default(&encoder->ch_layout, format.channels);
  format.speakers = encoder->ch_layout.u.mask;
  av_opt_set_int(encoder->priv_data, "reservoir", 0, 0);
  if (avcodec_open2(encoder.get(), codec, nullptr) < 0 || encoder->frame_size != samples) {
    return nullptr;
  }
  const FramePtr frame = silent_frame(format, samples);
  PacketPtr packet = new_packet();
  // The first few carry the encoder's name, or its delay.
  constexpr int kSettled = 8;
  for (int sent = 0; sent < kSettled && avcodec_send_frame(encoder.get(), frame.get()) >= 0;
       ++sent) {
    for (PacketPtr next = new_packet(); avcodec_receive_packet(encoder.get(), next.get()) >= 0;) {
      std::swap(packet, next);
    }
  }
  av_packet_free_side_data(packet.get());
  return packet->size > 0 ? std::move(packet) : nullptr;
}

PacketPtr framed_like(const AVPacket& silence, const AVPacket& like) {
  if (!is_adts(like)) return share(silence);
  // Without a CRC, and with this packet's length in its 13 bits.
  PacketPtr made = new_packet(kAdtsBytes + silence.size);
  std::copy_n(like.data, kAdtsBytes, made->data);
  std::copy_n(silence.data, silence.size, made->data + kAdtsBytes);
  made->data[1] |= 1;
  made->data[3] = (made->data[3] & 0xfc) | made->size >> 11;
  made->data[4] = made->size >> 3;
  made->data[5] = (made->data[5] & 0x1f) | made->size << 5;
  return made;
}

}  // namespace scanline::command
