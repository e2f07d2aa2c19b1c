#include "pipelines/scanline/input/aperture.h"

extern "C" {
#include <libavutil/intreadwrite.h>
}

#include <array>
#include <cmath>
#include <fstream>

namespace scanline::command {
namespace {

// Width, height, and the offset of the centre across and down: each a fraction of two words.
using Clap = std::array<uint8_t, 32>;

// Walks the boxes between two places, down to the `clap` of a picture of this size.
std::optional<Clap> find_clap(std::ifstream& file, uint64_t at, uint64_t end, int depth,
                              const AVCodecParameters& video) {
  constexpr std::array kPath = {"moov", "trak", "mdia", "minf", "stbl", "stsd", "", "clap"};
  constexpr int kEntry = 6;  // A sample description, named after its codec.
  constexpr int kListHead = 8;
  constexpr int kEntryHead = 78;
  constexpr int kSizeInEntry = 24;
  const auto read = [&](uint64_t from, auto& bytes) {
    file.clear();
    file.seekg(static_cast<std::streamoff>(from));
    return file.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes)).good();
  };
  for (std::array<uint8_t, 16> head{}; at + head.size() <= end && read(at, head);) {
    const bool large = AV_RB32(head.data()) == 1;
    const uint64_t size = large ? AV_RB64(&head[8]) : AV_RB32(head.data());
    const uint64_t body = at + (large ? 16 : 8);
    if (size < body - at || size > end - at) break;
    at += size;
    Clap bytes{};
    if (depth != kEntry && !std::equal(&head[4], &head[8], kPath[depth])) continue;
    if (!read(body, bytes)) break;
    if (depth > kEntry) return bytes;
    if (depth == kEntry && (AV_RB16(&bytes[kSizeInEntry]) != video.width ||
                            AV_RB16(&bytes[kSizeInEntry + 2]) != video.height)) {
      continue;
    }
    const int skipped = depth == kEntry ? kEntryHead : depth == kEntry - 1 ? kListHead : 0;
    if (const auto clap = find_clap(file, body + skipped, at, depth + 1, video)) return clap;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Area> d10_aperture(const AVStream& video) {
  const AVCodecParameters& coding = *video.codecpar;
  if (coding.codec_id != AV_CODEC_ID_MPEG2VIDEO || coding.width != 720 ||
      coding.format != AV_PIX_FMT_YUV422P || (coding.height != 608 && coding.height != 512)) {
    return std::nullopt;
  }
  const int rows = coding.height == 608 ? 576 : 486;
  return Area{coding.width, rows, 0, coding.height - rows};
}

std::optional<Area> clean_aperture(const std::string& path, const AVStream& video) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const AVCodecParameters& coding = *video.codecpar;
  const auto clap = file ? find_clap(file, 0, file.tellg(), 0, coding) : std::nullopt;
  if (!clap) return std::nullopt;
  std::array<double, 4> values{};
  for (size_t n = 0; n < values.size(); ++n) {
    values[n] = static_cast<int32_t>(AV_RB32(&(*clap)[8 * n])) /
                static_cast<double>(AV_RB32(&(*clap)[8 * n + 4]));
  }
  const auto [width, height, across, down] = values;
  const double left = (coding.width - width) / 2 + across;
  const double top = (coding.height - height) / 2 + down;
  if (!(width >= 1 && height >= 1 && left > -1 && top > -1 && left + width < coding.width + 1 &&
        top + height < coding.height + 1)) {
    return std::nullopt;
  }
  Area area{.left = static_cast<int>(left), .top = static_cast<int>(top)};
  area.width = std::min<int>(std::lround(width), coding.width - area.left);
  area.height = std::min<int>(std::lround(height), coding.height - area.top);
  return area == Area{coding.width, coding.height} ? std::nullopt : std::optional(area);
}

}  // namespace scanline::command
