// Decodes a video stream through whatever damage it has, and gives each picture a time.
#pragma once

#include <deque>

#include "pipelines/scanline/input/field_weaver.h"

namespace scanline::command {

class PictureDecoder {
 public:
  // Null drains it. The stream may have changed its codec since the last call.
  void send(const AVPacket* packet, const AVStream& stream);
  FramePtr take();  // Null if none is ready.
  // After a seek. Pictures without a time count on from `next`.
  void restart(Time next = 0);

  // What the bitstream itself claims; 0 if nothing.
  AVRational coded_rate() const {
    return decoder_ ? of_frames(decoder_->framerate) : AVRational{0, 1};
  }
  int64_t damaged() const { return damaged_; }

 private:
  AVRational of_frames(AVRational coded) const { return fields_ ? av_mul_q(coded, {1, 2}) : coded; }
  void receive(const AVStream& stream);
  void label(AVFrame& frame, const AVStream& stream);
  void set_time(AVFrame& frame, Time following);

  CodecPtr decoder_;
  AVRational rate_ = {25, 1};
  std::deque<FramePtr> ready_;
  FieldWeaver weaver_;
  bool fields_ = false;  // Each coded picture is one.
  bool drained_ = false;
  bool began_ = false;  // Faults before the first picture come of starting within a group.
  Time last_ = kNoTime;
  Time next_ = 0;
  int behind_ = 0;  // How many pictures in a row have had a time that does not rise.
  int64_t damaged_ = 0;
};

}  // namespace scanline::command
