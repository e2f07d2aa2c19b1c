#include "common/signal/capture/layout.h"

#include <algorithm>
#include <bit>

namespace scanline {

static_assert(std::endian::native == std::endian::little, "Words are read as they lie");

SampleLayout::SampleLayout(const CompositeFormat& format, Container container, Encoding encoding)
    : container(container),
      encoding(encoding),
      field_samples(int64_t{format.width} * format.field_rows),
      frame_samples(2 * field_samples) {
  if (container == Container::kCvbs) {
    // A true 625-line frame has four samples more than its rows.
    frame_samples += (format.has_625_lines() ? 4 : 0) - format.width;
    margin = 2 * format.width;  // The filler row, and a first line that starts late.
  }
  if (encoding == Encoding::kSigned10) gain = 64;
  if (encoding == Encoding::kTpg21) offset = 508 * 64;
  if (encoding == Encoding::kSigned16) {
    gain = 2;
    offset = format.blanking;
  }
}

int64_t SampleLayout::whole_fields(int64_t samples) const {
  const int64_t room = samples + margin - origin - field_samples;  // Where the last may start.
  if (room < 0) return 0;
  return 2 * (room / frame_samples) + (room % frame_samples >= field_samples ? 2 : 1);
}

bool SampleLayout::read(ByteSource& source, int64_t field, std::span<uint16_t> out,
                        int fill) const {
  const int64_t start = field_start(field);
  const size_t before = std::clamp<int64_t>(-start, 0, std::ssize(out));
  const std::span<uint16_t> wanted = out.subspan(before);
  const size_t count = source.read(2 * (start + before), std::as_writable_bytes(wanted)) / 2;
  if (encoding != Encoding::kUnsigned16) {
    for (uint16_t& word : wanted.first(count)) {
      word = std::clamp(decode(static_cast<int16_t>(word)), 0, UINT16_MAX);
    }
  }
  std::fill_n(out.begin(), before, fill);
  std::fill(wanted.begin() + count, wanted.end(), fill);
  return count + margin >= wanted.size();
}

}  // namespace scanline
