#include "pipelines/scanline/input/timeline.h"

#include <algorithm>
#include <cstdlib>

namespace scanline::command {
namespace {

// A shorter step forwards is taken for lost signal, and keeps its length.
constexpr Time kLongestGap = 10 * kSecond;
// Sound overlaps by a frame or two at a clean splice.
constexpr Time kLongestOverlap = kSecond / 4;
// MPEG lets one track run a second ahead of another; recorders take more.
constexpr Time kMaxSkew = 3 * kSecond;
constexpr size_t kMaxHeld = 4096;
// A picture may stay up for so long over sound that goes on, as a slide does.
constexpr Time kLongestSlide = 120 * kSecond;
// A demuxer may give the step to the next packet as a duration, jump and all.
constexpr Time kLongestPacket = kSecond;

// A coder that reorders gives the first picture after a jump the time of the last before it.
Time decoding_time(const AVPacket& packet) {
  const bool astride = packet.pts != kNoTime && packet.dts != kNoTime &&
                       std::abs(packet.pts - packet.dts) > kLongestGap;
  return packet.dts != kNoTime && !astride ? packet.dts : packet.pts;
}
Time showing_time(const AVPacket& packet) {
  return packet.pts != kNoTime ? packet.pts : packet.dts;
}

}  // namespace

bool Timeline::follows(Time time, const Lane& lane, Time offset) const {
  if (now_ == kNoTime) return true;
  // A parser gives out a slide only when the next one comes.
  const Time earliest = lane.last == kNoTime ? std::max(began_, now_ - kLongestSlide) - kLongestGap
                                             : lane.last + lane.offset - kLongestOverlap;
  // The last times may have been damaged ones, and this the return from them.
  const bool returns = lane.last != kNoTime && lane.last - lane.leapt_to < kMaxSkew &&
                       std::abs(time - (lane.last - lane.leap)) < kLongestOverlap;
  return (time + offset >= earliest || returns) && time + offset <= now_ + kLongestGap;
}

void Timeline::pass(PacketPtr packet, Lane* lane) {
  const Time time = decoding_time(*packet);
  const Time offset = lane != nullptr ? lane->offset : offset_;
  shift(*packet, offset);
  if (lane != nullptr && time != kNoTime) {
    const Time step = lane->last != kNoTime ? time - lane->last : 0;
    const bool fell_back = step < -kLongestOverlap;
    if (step > kLongestOverlap || fell_back) {
      lane->leap = std::max<Time>(step, 0);
      lane->leapt_to = time;
    }
    lane->last = time;
    lane->end = std::max(
        fell_back ? kNoTime : lane->end,
        showing_time(*packet) + (packet->duration < kLongestPacket ? packet->duration : 0));
    now_ = std::max(fell_back ? kNoTime : now_, time + offset);
    if (began_ == kNoTime) began_ = now_;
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
    const Time unbroken = lane.last + lane.last_held - lane.resumes;
    const bool nearer_old =
        lane.last != kNoTime && std::abs(time - unbroken) < std::abs(time - lane.last_held);
    if ((!goes_on || nearer_old) && follows(time, lane, lane.offset)) {
      unstamp_held(index);
    } else if (!goes_on) {
      release();  // A second jump.
    }
  }
  if (lane.resumes == kNoTime) {
    if (time == kNoTime || follows(time, lane, lane.offset)) {
      pass(std::move(packet), &lane);
      if (!held_.empty() && now_ - held_at_ > kMaxSkew) release();
      return;
    }
    if (follows(time, lane, offset_)) {  // It was silent when the others jumped.
      lane.offset = offset_;
      lane.last = kNoTime;
      return pass(std::move(packet), &lane);
    }
    lane.resumes = showing_time(*packet);
    if (held_.empty()) held_at_ = now_;
  }
  if (time != kNoTime) {
    lane.last_held = time;
    lane.resumes = std::min(lane.resumes, showing_time(*packet));
  }
  held_.push_back(std::move(packet));
  if (lane.last_held - lane.resumes > kMaxSkew || held_.size() > kMaxHeld) release();
}

void Timeline::release() {
  // If another track has gone on by the old clock, a step of one is its own gap or overlap.
  const bool alone = !held_.empty() && std::ranges::any_of(lanes_, [&](const auto& each) {
    return each.second.resumes == kNoTime && each.second.end != kNoTime &&
           each.second.end > held_at_ + kMaxSkew / 2;
  });
  Time offset = kNoTime;
  for (auto& [index, lane] : lanes_) {
    if (lane.resumes == kNoTime) continue;
    const Time ahead = lane.resumes + lane.offset - held_at_;
    if (alone && ahead > -kMaxSkew && ahead < kLongestSlide) {
      lane.resumes = kNoTime;
    } else {
      offset = std::max(offset, (lane.end != kNoTime ? lane.end : now_) - lane.resumes);
    }
  }
  if (offset != kNoTime) {
    offset_ = offset;
    join_ = began_ = now_;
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
