// A .tbc or .cvbs capture, with its sidecar, colour file and sound, read a frame at a time.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "common/capture/description.h"
#include "common/capture/sound.h"

namespace scanline {

// Whatever cannot be played throws DataError or SettingError; lesser faults go to request.warn.
class Capture {
 public:
  // `samples` must outlive the capture.
  Capture(ByteSource& samples, CaptureRequest request);

  const CompositeFormat& format() const { return format_; }
  Sound* sound() { return sound_ ? &*sound_ : nullptr; }

  // Counts the frames in samples of this length, and warns of any that do not play.
  int64_t count_frames(uint64_t bytes) const;
  // For a stream: where a frame's bytes start, and how many must have come before it is read.
  uint64_t first_byte(int64_t frame) const;
  uint64_t end_byte(int64_t frame) const;
  // The same test for a stream that has ended, which may lack its last filler row.
  bool has_frame(int64_t frame, uint64_t bytes) const;

  void read_frame(int64_t frame, const Picture& out);
  FrameData frame_data(int64_t frame) const;

 private:
  void warn(const std::string& path, const std::string& text) const;
  void open_chroma(const Companions& companions);
  void open_sound(const Companions& companions);
  void read_field(int64_t field, int parity, int plane);
  // The fields of the even rows and of the odd.
  std::array<int64_t, 2> fields_by_parity(int64_t frame) const;
  const FieldRecord& record(int64_t field) const;

  ByteSource& samples_;
  CaptureRequest request_;
  Description description_;
  CompositeFormat format_;
  FrameIndex index_;
  std::optional<File> chroma_;
  bool chroma_ran_out_ = false;
  std::optional<Sound> sound_;
  std::optional<DropoutRepair> repair_;
  std::vector<uint16_t> field_;
};

}  // namespace scanline
