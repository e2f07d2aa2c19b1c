// A .tbc or .cvbs capture, with its sidecar, colour file and sound, read a frame at a time.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/signal/capture/description.h"
#include "common/signal/capture/sound.h"

namespace scanline {

struct DiscChapter {
  int number;
  int64_t first_frame;
};

// Whatever cannot be played throws DataError or SettingError; lesser faults go to request.warn.
class Capture {
 public:
  // `samples` must outlive the capture. They may be either file of a pair.
  Capture(ByteSource& samples, CaptureRequest request);

  const CompositeFormat& format() const { return format_; }
  // Each audio pair, or null past the last.
  Sound* sound(size_t pair = 0) { return pair < sounds_.size() ? &sounds_[pair] : nullptr; }
  // Every file that is part of the capture, or would be if it existed.
  const std::vector<std::string>& files() const { return files_; }

  // Counts the frames in samples of this length, and warns of any that do not play.
  int64_t count_frames(uint64_t bytes) const;
  // For a stream: where a frame's bytes start, and how many must have come before it is read.
  uint64_t first_byte(int64_t frame) const;
  uint64_t end_byte(int64_t frame) const;
  // The same test for a stream that has ended, which may lack its last filler row.
  bool has_frame(int64_t frame, uint64_t bytes) const;

  void read_frame(int64_t frame, const Picture& out);
  // From the sidecar, or from the lines themselves if it lists none at all.
  FrameData frame_data(int64_t frame);
  bool lists_captions() const { return lists_captions_; }
  std::vector<DiscChapter> chapters() const;

 private:
  void warn(const std::string& path, const std::string& text) const;
  void open_luma();
  void list_files(const Companions& companions);
  void look_for_secam();
  uint64_t luma_bytes(uint64_t given) const { return luma_file_ ? luma_file_->size() : given; }
  void open_chroma(const Companions& companions);
  void open_sound(const Companions& companions);
  void read_field(int64_t field, int parity, int plane);
  // The fields of the even rows and of the odd.
  std::array<int64_t, 2> fields_by_parity(int64_t frame) const;
  const FieldRecord& record(int64_t field) const;

  std::optional<File> luma_file_;  // One of these is the caller's samples instead.
  std::optional<File> chroma_file_;
  ByteSource* luma_;
  ByteSource* chroma_ = nullptr;
  std::string chroma_name_;
  std::vector<std::string> files_;
  CaptureRequest request_;
  Description description_;
  CompositeFormat format_;
  FrameIndex index_;
  bool lists_captions_ = false;
  bool lists_vitc_ = false;
  bool chroma_ran_out_ = false;
  std::vector<Sound> sounds_;
  std::optional<DropoutRepair> repair_;
  std::vector<uint16_t> field_;
};

}  // namespace scanline
