#include "common/signal/capture/field_data.h"

#include <algorithm>
#include <bit>

namespace scanline {
namespace {

// Each number takes the low bits of two bytes, units and then tens.
struct Number {
  unsigned Timecode::*member;
  unsigned tens_mask;
};
constexpr std::array<Number, 4> kNumbers = {{{&Timecode::frames, 3},
                                             {&Timecode::seconds, 7},
                                             {&Timecode::minutes, 7},
                                             {&Timecode::hours, 3}}};
constexpr uint8_t kDropFrameBit = 4;
constexpr uint8_t kFieldMarkBit = 8;

}  // namespace

// 8xyDDD in hexadecimal, where y and the low three bits of x are decimal digits.
void note_disc_code(FieldRecord& field, int code) {
  const int units = code >> 12 & 15;
  if ((code & ~0x0ff000) != 0x800ddd || units > 9) return;
  field.chapter = 10 * (code >> 16 & 7) + units;
}

std::optional<Caption> make_caption(int first, int second) {
  if (first < 0 && second < 0) return std::nullopt;
  const auto character = [](int value) { return static_cast<uint8_t>(std::max(value, 0) & 0x7f); };
  return Caption{character(first), character(second)};
}

uint8_t with_odd_parity(uint8_t character) {
  return std::popcount(character) % 2 == 0 ? character | 0x80 : character;
}

std::optional<Timecode> decode_vitc(const Vitc& vitc) {
  Timecode time{.drop_frame = (vitc[1] & kDropFrameBit) != 0};
  for (size_t i = 0; i < kNumbers.size(); ++i) {
    const unsigned units = vitc[2 * i] & 15;
    if (units > 9) return std::nullopt;
    time.*kNumbers[i].member = 10 * (vitc[2 * i + 1] & kNumbers[i].tens_mask) + units;
  }
  return time;
}

Vitc encode_vitc(const Timecode& time, bool second_field, bool has_625_lines) {
  Vitc vitc{};
  for (size_t i = 0; i < kNumbers.size(); ++i) {
    vitc[2 * i] = time.*kNumbers[i].member % 10;
    vitc[2 * i + 1] = time.*kNumbers[i].member / 10 & kNumbers[i].tens_mask;
  }
  if (time.drop_frame) vitc[1] |= kDropFrameBit;
  if (second_field) vitc[has_625_lines ? 7 : 3] |= kFieldMarkBit;
  return vitc;
}

}  // namespace scanline
