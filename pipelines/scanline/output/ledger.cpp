#include "pipelines/scanline/output/ledger.h"

extern "C" {
#include <libavutil/imgutils.h>
#include <libavutil/md5.h>
}

#include <algorithm>
#include <array>

#include "pipelines/scanline/input/demuxer.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/pictures/rotation.h"

namespace scanline::command {
namespace {

// A lossy sound codec adds up to a frame at either end.
constexpr int64_t kMaxPadding = 3 * 1024;

bool is_lossless(AVCodecID codec) {
  return codec == AV_CODEC_ID_FFV1 || codec == AV_CODEC_ID_V210 ||
         codec == AV_CODEC_ID_WRAPPED_AVFRAME || codec == AV_CODEC_ID_FLAC || is_plain_pcm(codec);
}

}  // namespace

Ledger::Sum::Sum() : state_(av_md5_alloc(), av_free) {
  if (!state_) throw std::bad_alloc();
  av_md5_init(state_.get());
}

void Ledger::Sum::add(std::span<const uint8_t> bytes) {
  av_md5_update(state_.get(), bytes.data(), bytes.size());
}

std::string Ledger::Sum::text() {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::array<uint8_t, 16> digest{};
  av_md5_final(state_.get(), digest.data());
  std::string text;
  for (const uint8_t byte : digest) text += {kDigits[byte >> 4], kDigits[byte & 15]};
  return text;
}

Ledger::Tally::Tally(const AVCodecParameters& coding, bool copied)
    : coding(new_parameters(&coding)),
      copied(copied),
      exact(copied || is_lossless(coding.codec_id)) {}

// A copy is decoded on both sides, since a container may frame its packets in another way.
void Ledger::Tally::add(const AVPacket* packet) {
  if (!decoder) decoder.emplace(*coding, copied);
  if (*decoder) {
    faults += !decoder->decode(packet, [this](const AVFrame& frame) { add(frame); });
  } else if (packet != nullptr) {
    sum.add({packet->data, static_cast<size_t>(packet->size)});
  }
}

// By components, so that padding and the order of bytes do not count.
void Ledger::Tally::add_picture(const AVFrame& frame) {
  // v210 keeps its lowest and highest codes for sync.
  constexpr uint16_t kLowest = 4;
  constexpr uint16_t kHighest = 1019;
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(format_of(frame));
  for (int c = 0; c < layout.nb_components; ++c) {
    const bool chroma = (c == 1 || c == 2) && layout.nb_components > 2;
    row.resize(AV_CEIL_RSHIFT(frame.width, chroma ? layout.log2_chroma_w : 0));
    for (int y = 0; y < AV_CEIL_RSHIFT(frame.height, chroma ? layout.log2_chroma_h : 0); ++y) {
      av_read_image_line(row.data(), const_cast<const uint8_t**>(frame.data), frame.linesize,
                         &layout, 0, y, c, static_cast<int>(row.size()), 0);
      if (coding->codec_id == AV_CODEC_ID_V210) {
        for (uint16_t& code : row) code = std::clamp(code, kLowest, kHighest);
      }
      sum.add({reinterpret_cast<const uint8_t*>(row.data()), 2 * row.size()});
    }
  }
}

void Ledger::Tally::add(const AVFrame& frame) {
  count += std::max(frame.nb_samples, 1);
  if (!exact) return;
  if (frame.width > 0) return add_picture(frame);
  const SoundFormat format = SoundFormat::of(frame);
  // 24 bits are held in the top of 32.
  const int unused = format.sample_bytes() == 4 && coding->bits_per_raw_sample == 24 ? 1 : 0;
  std::vector<uint8_t> bytes;
  for (int n = 0; n < frame.nb_samples; ++n) {
    for (int channel = 0; channel < format.channels; ++channel) {
      const uint8_t* sample = sample_at(frame, channel, n);
      bytes.insert(bytes.end(), sample + unused, sample + format.sample_bytes());
    }
  }
  sum.add(bytes);
}

void Ledger::open_copy(const AVStream& stream) {
  if (stream.codecpar->codec_type == AVMEDIA_TYPE_AUDIO)
    tracks_.try_emplace(stream.index, *stream.codecpar, true);
}

void Ledger::open_coded(const AVStream& stream) {
  if (stream.codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE) return;
  Tally& tally = tracks_.try_emplace(stream.index, *stream.codecpar, false).first->second;
  if (av_get_bits_per_sample(stream.codecpar->codec_id) == 24)
    tally.coding->bits_per_raw_sample = 24;
}

void Ledger::enter(const AVStream& stream, const AVPacket& packet) {
  if (const auto track = tracks_.find(stream.index); track != tracks_.end())
    track->second.add(&packet);
}

void Ledger::enter(const AVStream& stream, const AVFrame& frame) {
  tracks_.at(stream.index).add(frame);
}

std::string Ledger::compare(Tally& written, Tally& read, const std::string& name) {
  const bool sound = written.coding->codec_type == AVMEDIA_TYPE_AUDIO;
  if (written.copied) written.add(nullptr);
  if (read.faults > written.faults)
    return name + " cannot be decoded in " + count_text(read.faults, "place");
  if (read.count < written.count ||
      read.count > written.count + (sound && !written.exact ? kMaxPadding : 0)) {
    return name + " has " + count_text(read.count, sound ? "sample" : "frame") + ", not " +
           std::to_string(written.count);
  }
  return written.sum.text() == read.sum.text() ? "" : name + " differs from what was written";
}

Ledger::Proof Ledger::prove(const std::string& path, Notices& notices) {
  Demuxer file(path, Demuxer::Own{});
  // The pictures are the first track, and those of sound follow.
  std::map<int, Tally> read;
  for (const auto& [index, written] : tracks_) {
    Tally& tally = read.try_emplace(index, *written.coding, written.copied).first->second;
    if (index == 0 || index >= std::ssize(file.streams())) continue;
    // MP4 has one name for MP2 and MP3, whose decoders round differently.
    const ParametersPtr stated = new_parameters(file.streams()[index]->codecpar);
    if (written.coding->codec_id == AV_CODEC_ID_MP2) stated->codec_id = AV_CODEC_ID_MP2;
    tally.decoder.emplace(*stated, written.copied);
  }
  const CodecPtr decoder =
      file.streams().empty() ? nullptr : open_decoder(*file.streams()[0]->codecpar, 0);
  if (!decoder) return {"its pictures cannot be decoded"};
  const DisplayData display = display_data_of(*file.streams()[0]);
  Sum as_ffmpeg;
  std::vector<uint8_t> bytes;
  const auto see = [&](const AVPacket* packet) {
    int status = avcodec_send_packet(decoder.get(), packet);
    for (FramePtr frame; status >= 0 && (status = avcodec_receive_frame(
                                             decoder.get(), (frame = new_frame()).get())) >= 0;) {
      read.at(0).faults += frame->decode_error_flags != 0;
      read.at(0).add(*frame);
      notices.preparing("Checking the file", frame->pts);
      frame = upright(std::move(frame), display);
      bytes.resize(av_image_get_buffer_size(format_of(*frame), frame->width, frame->height, 1));
      av_image_copy_to_buffer(bytes.data(), static_cast<int>(bytes.size()), frame->data,
                              frame->linesize, format_of(*frame), frame->width, frame->height, 1);
      as_ffmpeg.add(bytes);
    }
    read.at(0).faults += status != AVERROR(EAGAIN) && status != AVERROR_EOF;
  };
  while (const PacketPtr packet = file.read()) {
    if (packet->stream_index == 0) {
      see(packet.get());
    } else if (read.contains(packet->stream_index) && packet->size > 0) {
      read.at(packet->stream_index).add(packet.get());
    }
  }
  see(nullptr);
  Proof proof{.pictures_md5 = as_ffmpeg.text(), .exact = tracks_.at(0).exact};
  for (auto& [index, written] : tracks_) {
    if (index > 0) read.at(index).add(nullptr);
    if (!proof.fault.empty()) continue;
    proof.fault = compare(written, read.at(index),
                          index == 0 ? "the picture" : "sound track " + std::to_string(index));
  }
  return proof;
}

}  // namespace scanline::command
