// The survey of a stream that is playing: a run of frames at once, and another every few seconds.
#pragma once

#include <future>

#include "gst/chain/survey.h"
#include "gst/shared/input_frame.h"

namespace scanline::chain {

class LiveSurvey {
 public:
  // Forgets all that it has found.
  void restart(const Wishes& wishes);
  // The next frame does not follow the last.
  void interrupt() { run_.clear(); }

  // For each frame. Says whether findings() has changed. The meters run on a thread of their own,
  // and are heard a fixed number of frames later, so the result does not depend on the clock.
  bool see(GstBuffer* buffer, const gst::Stream& stream);
  const Findings& findings() const { return findings_; }

 private:
  struct Sample {
    Frame frame;
    std::shared_ptr<PictureBuffer> samples;
  };

  void take(GstBuffer* buffer, const gst::Stream& stream);
  void measure(const gst::Stream& stream);

  Wishes wishes_;
  std::unique_ptr<Survey> survey_;
  std::vector<Sample> run_;
  gst::InputFrame input_;
  Findings findings_;
  int runs_ = 0;
  int until_run_ = 0;  // Frames.
  int until_heard_ = 0;
  std::future<Findings> measuring_;  // Last, so that it is waited for before the survey goes.
};

// What is known of a stream from its caps alone.
Findings stated_findings(const gst::Stream& stream);

}  // namespace scanline::chain
