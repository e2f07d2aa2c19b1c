#include "gst/chain/survey.h"

namespace scanline::chain {
namespace {

// The crop and the sharpener read the meters of two repairs, so those run whenever they are wished.
bool wanted(const Stage& stage, const Wishes& wishes) {
  if (stage.meter == nullptr) return false;
  if (stage.repair == nullptr) return true;
  const std::string repair = stage.repair;
  return wishes.repair(repair) != Use::kOff || (repair == "edges" && wishes.auto_crop) ||
         (repair == "detail" && wishes.sharpen);
}

}  // namespace

Survey::Survey(const Wishes& wishes) : groups_(1) {
  for (const Stage& stage : stages()) {
    if (!wanted(stage, wishes)) continue;
    auto& meters = groups_.back().meters;
    if (meters.emplace_back(&stage, stage.meter()).second->mends()) groups_.emplace_back();
  }
}

void Survey::see(Frame frame, std::shared_ptr<const void> owner) {
  const std::deque<Held>& frames = groups_.front().frames;
  if (!frames.empty() && frames.back().frame.picture.format != frame.picture.format) end_run();
  // The flags give a hint of the order only: it is their word that is being checked.
  if (!frame.interlaced()) frame.scan = Scan::kTopFirst;
  frame.serial = ++serial_;
  frame.number = static_cast<int64_t>(serial_);
  add(0, {frame, std::move(owner)});
}

void Survey::add(size_t index, Held held) {
  Group& group = groups_[index];
  group.frames.push_back(std::move(held));
  if (group.frames.size() > group.seen + FrameWindow::kReach) show_next(index);
  if (group.seen > FrameWindow::kReach) {
    group.frames.pop_front();
    --group.seen;
  }
}

void Survey::show_next(size_t index) {
  Group& group = groups_[index];
  const size_t current = group.seen++;
  const FrameWindow window = FrameWindow::gather([&](int offset) -> const Frame* {
    const size_t place = current + offset;
    return place < group.frames.size() ? &group.frames[place].frame : nullptr;
  });
  for (const auto& [stage, meter] : group.meters) meter->see(window, workers_);
  if (index + 1 == groups_.size()) return;

  Held held = group.frames[current];
  const auto spare = std::make_shared<PictureBuffer>(held.frame.picture.format);
  const Meter::Mended mended = group.meters.back().second->mend(window, spare->view(), workers_);
  if (mended == Meter::Mended::kDropped) return;
  if (mended == Meter::Mended::kChanged) {
    held.frame.picture = spare->view();
    held.owner = spare;
  }
  add(index + 1, std::move(held));
}

void Survey::end_run() {
  for (size_t index = 0; index < groups_.size(); ++index) {
    Group& group = groups_[index];
    if (group.frames.empty()) continue;
    while (group.seen < group.frames.size()) show_next(index);
    group.frames.clear();
    group.seen = 0;
    for (const auto& [stage, meter] : group.meters) meter->end_run();
  }
}

Findings Survey::findings(Findings known) const {
  for (const Group& group : groups_) {
    for (const auto& [stage, meter] : group.meters) meter->note(known);
  }
  for (const Group& group : groups_) {
    for (const auto& [stage, meter] : group.meters)
      known.readings[stage->name] = meter->read(known);
  }
  return known;
}

ScanTally Survey::tally() const {
  Findings noted;
  for (const Group& group : groups_) {
    for (const auto& [stage, meter] : group.meters) meter->note(noted);
  }
  return noted.tally;
}

}  // namespace scanline::chain
