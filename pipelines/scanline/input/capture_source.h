// A .tbc or .cvbs capture: its pictures, every pair of its sound, its captions, timecode and
// chapters.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "pipelines/scanline/input/capture_pictures.h"
#include "pipelines/scanline/input/source.h"

namespace scanline::command {

// By its name, by its sidecar having been named, or by its sync.
bool is_capture(const InputSettings& settings);

// A range of frames is the whole input: times count from its start.
class CaptureSource final : public Source {
 public:
  explicit CaptureSource(const InputSettings& settings);

  const Contents& contents() const override { return contents_; }
  bool sample(double fraction) override;
  void start(Time from, Notices& notices) override;
  Item read() override;

 private:
  Time time_of(int64_t frame) const { return frames_time(frame - first_, rate_); }
  void warn(const std::string& text);
  void look_for_colour();
  void find_sound();
  void find_captions();
  void find_timecode();
  void find_chapters();
  void queue_sound(int64_t frame);
  // As cc_data triplets, which are queued for the captions' track too.
  std::vector<uint8_t> read_captions(int64_t frame);

  Contents contents_;
  Notices* notices_ = nullptr;
  File samples_;
  Capture capture_;
  AspectRule shape_;
  AVRational rate_;
  int64_t total_;
  int64_t first_;  // The range.
  int64_t end_;
  int64_t next_ = 0;
  int captions_ = -1;  // Their track.
  CapturePictures pictures_;
  std::deque<PacketPtr> packets_;
};

}  // namespace scanline::command
