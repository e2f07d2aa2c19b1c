#include "common/signal/capture/frame_index.h"

#include <algorithm>

namespace scanline {

FrameIndex::FrameIndex(std::span<const FieldRecord> records, bool starts_on_first, bool reverse) {
  constexpr size_t kLookAhead = 4;
  std::vector<bool> leads(records.size() + kLookAhead);  // Whether it is the kind to open a frame.
  bool first = !starts_on_first;
  for (size_t i = 0; i < leads.size(); ++i) {
    first = i < records.size() ? records[i].first.value_or(!first) : !first;
    leads[i] = first != reverse;
  }
  const auto opens_pair = [&](size_t i) { return leads[i] && !leads[i + 1]; };

  size_t field = !leads[0] && leads[1] ? 1 : 0;
  starts_ = {static_cast<int32_t>(field)};
  while (field < records.size() || !leads[field]) {
    if (!opens_pair(field) && first_irregular_ < 0) first_irregular_ = listed_frames();
    // Two strays share a frame, which keeps time where parity never changes.
    field += opens_pair(field + 1) ? 1 : 2;
    starts_.push_back(static_cast<int32_t>(field));
  }
}

int64_t FrameIndex::start(int64_t frame) const {
  const int64_t listed = std::min(frame, listed_frames());
  return starts_[listed] + 2 * (frame - listed);
}

FieldPair FrameIndex::fields(int64_t frame) const { return {start(frame), start(frame + 1) - 1}; }

int64_t FrameIndex::frames_within(int64_t field_count) const {
  if (field_count >= starts_.back()) return listed_frames() + (field_count - starts_.back()) / 2;
  return std::upper_bound(starts_.begin() + 1, starts_.end(), field_count) - starts_.begin() - 1;
}

}  // namespace scanline
