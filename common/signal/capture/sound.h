// A capture's sound, as one unbroken stream that keeps in step with its frames.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/composite/format.h"
#include "common/signal/capture/file.h"
#include "common/signal/capture/frame_index.h"

namespace scanline {

// Interleaved, signed, little-endian PCM. A sample here means one for each channel.
struct SoundFile {
  // Both throw DataError.
  static SoundFile raw(const std::string& path, double rate);  // 16-bit stereo.
  static SoundFile wave(const std::string& path);              // RIFF or RF64.

  int sample_bytes() const { return channels * word_bytes; }

  std::shared_ptr<File> file;
  double rate = 0;
  int channels = 2;
  int word_bytes = 2;
  uint64_t data_start = 0;
  uint64_t data_bytes = 0;
};

// The file's samples pass unchanged while they stay within 3 ms of their fields. Past that, a
// steady drift is taken up by stretching, and a jump by silence or a cut.
class Sound {
 public:
  // `lead_fields` is how many fields' sound the file has before field 0.
  Sound(SoundFile source, const CompositeFormat& format, std::span<const FieldRecord> records,
        const FrameIndex& index, int lead_fields);

  const SoundFile& source() const { return source_; }
  int rate() const { return rate_; }
  // The stream's first sample at or after the start of a frame.
  int64_t first_sample(int64_t frame) const;
  // The samples from first_sample(frame) up to the next frame's, valid until the next call.
  std::span<const std::byte> read(int64_t frame);

 private:
  int64_t file_position(int64_t frame) const;
  void read_file(int64_t position, std::span<std::byte> out) const;
  void stretch(std::span<std::byte> out, int64_t taken) const;

  SoundFile source_;
  CompositeFormat format_;
  int rate_;
  std::vector<int64_t> shifts_;  // File position less stream position, for each listed frame.
  std::vector<std::byte> samples_;
  std::vector<std::byte> scratch_;
};

}  // namespace scanline
