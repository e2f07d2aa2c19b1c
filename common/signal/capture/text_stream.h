// A file's characters, one at a time, for RapidJSON.
#pragma once

#include <rapidjson/stream.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "common/signal/capture/file.h"

namespace scanline {

// Text from a file in UTF-8, or in UTF-16 or UTF-32 as Windows tools save it. Every key and value
// that matters is ASCII, so of a wide character only that range is kept.
class TextBlocks {
 public:
  explicit TextBlocks(ByteSource& source) : source_(source), block_(kBlockBytes + 1) {
    std::array<uint8_t, 4> head = {1, 1, 1, 1};
    source.read(0, std::as_writable_bytes(std::span(head)));
    const auto blank = [&](int i) { return head[i] == 0 || head[i] >= 0xfe; };
    if (blank(0) || blank(1)) {
      const bool big_endian = head[0] == 0 || head[0] == 0xfe;
      unit_ = (big_endian ? head[0] == 0 && head[1] == 0 : head[2] == 0 && head[3] == 0) ? 4 : 2;
      low_byte_ = big_endian ? unit_ - 1 : 0;
      if (head[low_byte_] == 0xff) offset_ = unit_;
    } else if (head[0] == 0xef && head[1] == 0xbb && head[2] == 0xbf) {
      offset_ = 3;
    }
  }

  // Empty at the end, where it points at a null.
  std::string_view next() {
    size_t count =
        source_.read(offset_, std::as_writable_bytes(std::span(block_)).first(kBlockBytes));
    offset_ += count;
    count /= unit_;
    for (size_t i = 0; unit_ > 1 && i < count; ++i) {
      const char* unit = &block_[i * unit_];
      block_[i] = std::count(unit, unit + unit_, 0) >= unit_ - 1 ? unit[low_byte_] : '?';
    }
    count = shorten_exponents(count);
    block_[count] = 0;
    return {block_.data(), count};
  }
  uint64_t offset() const { return offset_; }

 private:
  static constexpr size_t kBlockBytes = 65536;
  static constexpr size_t kExponentLength = 5;  // As in e-308.

  // RapidJSON 1.1 overflows on a long negative exponent, so its later digits become spaces. One
  // that may run past the block is left for the next. Returns the block's new length.
  size_t shorten_exponents(size_t count) {
    const std::string_view text(block_.data(), count);
    for (size_t at = text.find('-', 1); at < count; at = text.find('-', at + 1)) {
      if (text[at - 1] != 'e' && text[at - 1] != 'E') continue;
      const size_t end = std::min(text.find_first_not_of("0123456789", at + 1), count);
      for (size_t x = at - 1 + kExponentLength; x < end; ++x) block_[x] = ' ';
    }
    const size_t last = text.find_last_not_of("0123456789- ");
    const bool open = last < count && last > 0 && (text[last] == 'e' || text[last] == 'E');
    if (!open || count * unit_ < kBlockBytes) return count;
    offset_ -= (count - last) * unit_;
    return last;
  }

  ByteSource& source_;
  std::vector<char> block_;
  uint64_t offset_ = 0;
  int unit_ = 1;
  int low_byte_ = 0;
};

// RapidJSON's Stream concept.
class TextStream {
 public:
  using Ch = char;

  explicit TextStream(TextBlocks& blocks) : blocks_(&blocks) { refill(); }
  char Peek() const { return *next_; }
  char Take() {
    const char character = *next_;
    if (++next_ >= end_) refill();
    return character;
  }
  size_t Tell() const { return blocks_->offset() - (end_ - next_); }

  // Only parsing in place calls these.
  static char* PutBegin() { return nullptr; }
  static void Put(char /*character*/) {}
  static size_t PutEnd(char* /*begin*/) { return 0; }

 private:
  void refill() {
    const std::string_view block = blocks_->next();
    next_ = block.data();
    end_ = next_ + block.size();
  }

  TextBlocks* blocks_;
  const char* next_ = nullptr;
  const char* end_ = nullptr;
};

// Found by argument-dependent lookup. There is seldom any space, so this is worth inlining.
inline void SkipWhitespace(TextStream& stream) {
  while (stream.Peek() <= ' ' && stream.Peek() > 0) stream.Take();
}

}  // namespace scanline

// Lets the parser work on a copy of the stream, which stays in registers.
template <>
struct rapidjson::StreamTraits<scanline::TextStream> {
  enum { copyOptimization = 1 };
};
