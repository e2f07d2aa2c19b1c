// Pairs a file's fields into frames. Past the end of the sidecar's list, parity alternates.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/signal/capture/field_data.h"

namespace scanline {

// Positions in the file. A field with no partner fills a frame alone, and is then both.
struct FieldPair {
  int64_t earlier = 0;
  int64_t later = 0;
};

class FrameIndex {
 public:
  FrameIndex() = default;
  // `starts_on_first` serves where the records do not say. With `reverse`, a frame is a second
  // field and the first field after it. Only an unpaired field at the very start is left out.
  FrameIndex(std::span<const FieldRecord> records, bool starts_on_first, bool reverse);

  FieldPair fields(int64_t frame) const;
  int64_t frames_within(int64_t field_count) const;
  int64_t listed_frames() const { return std::ssize(starts_) - 1; }
  // The first frame whose fields are not one of each parity, or -1.
  int64_t first_irregular() const { return first_irregular_; }

 private:
  int64_t start(int64_t frame) const;

  std::vector<int32_t> starts_ = {0};  // Each listed frame's earlier field, and one more.
  int64_t first_irregular_ = -1;
};

}  // namespace scanline
