#include "pipelines/scanline/output/plain_text.h"

#include <algorithm>

namespace scanline::command {
namespace {

constexpr std::string_view kMarkup = "\\{}";
constexpr std::string_view kGuises = "\x01\x02\x03";

// Timed text has its length first, and its styles after.
std::span<uint8_t> text_of(const AVPacket& packet, AVCodecID codec) {
  const std::span<uint8_t> all(packet.data, packet.size);
  if (codec != AV_CODEC_ID_MOV_TEXT) return all;
  if (all.size() < 2) return {};
  return all.subspan(2, std::min<size_t>(all[0] << 8 | all[1], all.size() - 2));
}

}  // namespace

void hide_markup(AVPacket& packet, AVCodecID codec) {
  if (codec != AV_CODEC_ID_SUBRIP && codec != AV_CODEC_ID_TEXT && codec != AV_CODEC_ID_WEBVTT &&
      codec != AV_CODEC_ID_MOV_TEXT) {
    return;
  }
  check(av_packet_make_writable(&packet), "cannot read a subtitle");
  const std::span<uint8_t> bytes = text_of(packet, codec);
  const std::string text(bytes.begin(), bytes.end());
  for (size_t at = 0; (at = text.find_first_of(kMarkup, at)) != std::string::npos; ++at) {
    // SubRip has borrowed tags such as {\an8}.
    const size_t end = text.find('}', at);
    if (codec == AV_CODEC_ID_SUBRIP && text.compare(at, 2, "{\\") == 0 &&
        end != std::string::npos) {
      at = end;
    } else {
      bytes[at] = kGuises[kMarkup.find(text[at])];
    }
  }
}

PacketPtr with_markup_shown(const AVPacket& packet, AVCodecID codec) {
  const std::span<uint8_t> text = text_of(packet, codec);
  std::vector<uint8_t> out(packet.data, text.empty() ? packet.data : text.data());
  for (size_t at = 0; at < text.size(); ++at) {
    const size_t guise = kGuises.find(static_cast<char>(text[at]));
    const bool escapes = codec == AV_CODEC_ID_ASS && guise != std::string_view::npos;
    if (escapes && guise > 0) out.push_back('\\');
    out.push_back(guise != std::string_view::npos ? kMarkup[guise] : text[at]);
    // ASS cannot escape a backslash, but a word joiner after it shows as nothing.
    const bool command =
        at + 1 < text.size() &&
        std::string_view("nNh").find(static_cast<char>(text[at + 1])) != std::string_view::npos;
    if (escapes && guise == 0 && command) out.insert(out.end(), {0xe2, 0x81, 0xa0});
  }
  out.insert(out.end(), packet.data + (text.empty() ? 0 : text.data() - packet.data) + text.size(),
             packet.data + packet.size);
  return packet_of(out);
}

}  // namespace scanline::command
