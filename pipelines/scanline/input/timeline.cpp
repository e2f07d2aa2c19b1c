#include "pipelines/scanline/input/timeline.h"

#include <algorithm>

namespace scanline::command {
namespace {

// A shorter step forwards is taken for lost signal, and keeps its length.
constexpr Time kLongestGap = 10 * kSecond;
// Sound overlaps by a frame or two at a clean splice.
constexpr Time kLongestOverlap = kSecond / 4;
// MPEG lets one track run a second ahead of another; recorders take more.
constexpr Time kMaxSkew = 3 * kSecond;
constexpr size_t kMaxHeld = 4096;

Time decoding_time(const AVPacket& packet) {
  return packet.dts != kNoTime ? packet.dts : packet.pts;
}
Time showing_time(const AVPacket& packet) {
  return packet.pts != kNoTime ? packet.pts : packet.dts;
}

}  // namespace

bool Timeline::follows(Time time, const Lane& lane, Time offset) const {
  if (now_ == kNoTime) return true;
  // The last time may have been a damaged one, so the one before it counts too.
  const Time earliest = lane.last == kNoTime
                            ? now_ - kLongestGap
                            : std::min(lane.last, lane.before_last) + lane.offset - kLongestOverlap;
  return time + offset >= earliest && time + offset <= now_ + kLongestGap;
}

void Timeline::pass(PacketPtr packet, Lane* lane) {
  const Time time = decoding_time(*packet);
  const Time offset = lane != nullptr ? lane->offset : offset_;
  shift(*packet, offset);
  if (lane != nullptr && time != kNoTime) {
    const bool fell_back = lane->last != kNoTime && time < lane->last - kLongestOverlap;
    lane->before_last = lane->last == kNoTime ? time : lane->last;
    lane->last = time;
    lane->end = std::max(fell_back ? kNoTime : lane->end, showing_time(*packet) + packet->duration);
    now_ = std::max(fell_back ? kNoTime : now_, time + offset);
  }
  ready_.push_back(std::move(packet));
}

// The track has come back to its old clock, so its held times were only damaged.
void Timeline::unstamp_held(int index) {
  lanes_[index].resumes = kNoTime;
  for (PacketPtr& packet : held_) {
    if (packet->stream_index != index) continue;
    packet->pts = packet->dts = kNoTime;
    ready_.push_back(std::move(packet));
  }
  std::erase(held_, nullptr);
  if (std::ranges::all_of(lanes_, [](auto& each) { return each.second.resumes == kNoTime; }))
    release();
}

void Timeline::add(PacketPtr packet, bool continuous) {
  if (!continuous) {
    if (held_.empty()) return pass(std::move(packet), nullptr);
    return held_.push_back(std::move(packet));
  }
  const int index = packet->stream_index;
  Lane& lane = lanes_.try_emplace(index, Lane{.offset = offset_}).first->second;
  const Time time = decoding_time(*packet);
  if (time != kNoTime && lane.resumes != kNoTime) {
    const bool goes_on =
        time >= lane.last_held - kLongestOverlap && time <= lane.last_held + kLongestGap;
    if (!goes_on && follows(time, lane, lane.offset)) {
      unstamp_held(index);
    } else if (!goes_on) {
      release();  // A second jump.
    }
  }
  if (lane.resumes == kNoTime) {
    if (time == kNoTime || follows(time, lane, lane.offset)) return pass(std::move(packet), &lane);
    if (follows(time, lane, offset_)) {  // It was silent when the others jumped.
      lane.offset = offset_;
      lane.last = kNoTime;
      return pass(std::move(packet), &lane);
    }
    lane.resumes = showing_time(*packet);
  }
  if (time != kNoTime) {
    lane.last_held = time;
    lane.resumes = std::min(lane.resumes, showing_time(*packet));
  }
  held_.push_back(std::move(packet));
  if (lane.last_held - lane.resumes > kMaxSkew || held_.size() > kMaxHeld) release();
}

void Timeline::release() {
  Time offset = kNoTime;
  for (const auto& [index, lane] : lanes_) {
    if (lane.resumes == kNoTime) continue;
    offset = std::max(offset, (lane.end != kNoTime ? lane.end : now_) - lane.resumes);
  }
  if (offset != kNoTime) {
    offset_ = offset;
    join_ = now_;
  }
  for (auto& [index, lane] : lanes_) {
    if (std::exchange(lane.resumes, kNoTime) == kNoTime) continue;
    lane.offset = offset;
    lane.last = kNoTime;
  }
  for (PacketPtr& packet : std::exchange(held_, {})) {
    const auto lane = lanes_.find(packet->stream_index);
    pass(std::move(packet), lane != lanes_.end() ? &lane->second : nullptr);
  }
}

PacketPtr Timeline::take() {
  if (ready_.empty()) return nullptr;
  PacketPtr packet = std::move(ready_.front());
  ready_.pop_front();
  return packet;
}

}  // namespace scanline::command
