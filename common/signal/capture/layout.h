// Where a file keeps each field, and how its words become samples on the .tbc scale.
#pragma once

#include <cstdint>
#include <span>

#include "common/composite/format.h"
#include "common/signal/capture/file.h"

namespace scanline {

enum class Container {
  kTbc,   // Fields of equal size, the second ending in a filler row.
  kCvbs,  // The unbroken signal.
};

// The 10-bit code is word / 64, word, word / 64 + 508, or word / 32 + blanking.
enum class Encoding { kUnsigned16, kSigned10, kTpg21, kSigned16 };

struct SampleLayout {
  SampleLayout() = default;
  SampleLayout(const CompositeFormat& format, Container container, Encoding encoding);

  // These count samples. A .cvbs file's fields are read as if they too had a filler row.
  int64_t field_start(int64_t field) const {
    return origin + field / 2 * frame_samples + field % 2 * field_samples;
  }
  int64_t whole_fields(int64_t samples) const;

  // Fills `out` from the start of a field, with `fill` for whatever the file lacks, and says
  // whether it lacked no more than the margin.
  bool read(ByteSource& source, int64_t field, std::span<uint16_t> out, int fill) const;
  int decode(int word) const { return gain * word + offset; }

  Container container = Container::kTbc;
  Encoding encoding = Encoding::kUnsigned16;
  int64_t field_samples = 0;
  int64_t frame_samples = 0;
  int64_t origin = 0;  // The start of field 0, which may lie a little before the file's.
  int margin = 0;      // How much of its end a field may lack.
  int gain = 1;
  int offset = 0;
};

}  // namespace scanline
