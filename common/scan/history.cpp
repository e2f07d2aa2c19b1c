#include "common/scan/history.h"

namespace scanline {

bool FieldHistory::plays_backwards(const FrameWindow& frames) {
  const uint64_t serial = frames.current->serial;
  return frames.next != nullptr ? frames.next->serial < serial
                                : frames.previous != nullptr && frames.previous->serial > serial;
}

void FieldHistory::follow(const FrameWindow& frames, const Workers& workers, Visitor added) {
  const auto add = [&](const Frame& frame, bool follows) {
    run_ = follows ? run_ + 1 : 1;
    newest_ = frame.serial;
    Tiles<Distances>& tiles = steps_[run_ % kMemory];
    comparer_.add(frame.picture, follows, tiles, workers);
    added(frame, follows ? &tiles : nullptr);
  };
  const uint64_t serial = frames.current->serial;
  const bool reverse = plays_backwards(frames);
  const int onward = reverse ? -1 : 1;
  // A frame not yet seen follows on only if the window shows it beside the last that was.
  const Frame* older = frames.at(-onward);
  const bool unbroken = reverse == reverse_ && serial != 0 && newest_ != 0 &&
                        (serial <= newest_ || (older != nullptr && older->serial == newest_));
  reverse_ = reverse;
  if (!unbroken && older != nullptr) add(*older, false);
  ahead_ = -1;
  // Serials skip where the survey has left out repeats.
  while (unbroken && frames.at(onward * (ahead_ + 1)) != nullptr &&
         frames.at(onward * (ahead_ + 1))->serial <= newest_) {
    ++ahead_;
  }
  if (ahead_ >= 0 && frames.at(onward * ahead_)->serial < newest_) {  // The window has shrunk.
    ahead_ = static_cast<int>(newest_ - serial);
  }
  while (const Frame* frame = frames.at(onward * (ahead_ + 1))) {
    add(*frame, ahead_ >= 0 || older != nullptr);
    ++ahead_;
  }
}

void FieldHistory::follow(const FrameWindow& frames, const Workers& workers) {
  follow(frames, workers, [](const Frame&, const Tiles<Distances>*) {});
}

const Tiles<Distances>* FieldHistory::into(int offset) const {
  const int age = ahead_ - offset;
  return age >= 0 && age < kMemory && run_ - age > 1 ? &steps_[(run_ - age) % kMemory] : nullptr;
}

}  // namespace scanline
