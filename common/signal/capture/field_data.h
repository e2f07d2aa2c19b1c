// What a sidecar records of one field, and the codes for its captions and timecode.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace scanline {

using Caption = std::array<uint8_t, 2>;  // CEA-608 characters of seven bits, without parity.
using Vitc = std::array<uint8_t, 8>;     // The 64 data bits of SMPTE 12M, lowest first.

struct FieldRecord {
  int32_t audio_samples = -1;  // Negative if unknown.
  std::optional<bool> first;
  bool pad = false;  // Stands in for a field that the source lacked.
  std::optional<uint8_t> chapter;
  std::optional<Caption> caption;
  std::optional<Vitc> vitc;

  bool operator==(const FieldRecord&) const = default;
};

// Takes the chapter from one of a LaserDisc field's 24-bit codes (IEC 60856, 60857), if it has one.
void note_disc_code(FieldRecord& field, int code);

// Sidecars give a negative number for a character that was not read. It becomes a null.
std::optional<Caption> make_caption(int first, int second);
uint8_t with_odd_parity(uint8_t character);

struct Timecode {
  unsigned hours = 0;
  unsigned minutes = 0;
  unsigned seconds = 0;
  unsigned frames = 0;
  bool drop_frame = false;
};

std::optional<Timecode> decode_vitc(const Vitc& vitc);  // Nothing if a digit is not decimal.
Vitc encode_vitc(const Timecode& time, bool second_field, bool has_625_lines);

using FrameCaptions = std::array<std::optional<Caption>, 2>;  // Of the first field and the second.

// What a frame carries beside its samples.
struct FrameData {
  FrameCaptions captions;
  std::optional<Timecode> timecode;
};

}  // namespace scanline
