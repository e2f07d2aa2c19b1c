// Fits each picture to the output's shape and rate, and encodes it.
#pragma once

#include <atomic>

#include "pipelines/scanline/converter.h"
#include "pipelines/scanline/muxer.h"
#include "pipelines/scanline/treatment.h"

namespace scanline::command {

class PictureWriter {
 public:
  // `shape` is the output's.
  PictureWriter(Muxer& muxer, const Target& target, const Shape& shape, const Treatment& treatment,
                const Contents& contents, const Options& options, Range range, Report& report);

  void write(FramePtr picture);  // Those outside the range are passed over.
  void finish();

  int64_t count() const { return count_; }
  Time reached() const { return reached_; }  // On the output's clock. From any thread.

 private:
  void encode(AVFrame& picture, int64_t stamp);

  Muxer& muxer_;
  const Options& options_;
  Report& report_;
  Shape shape_;
  Range range_;
  bool even_;
  CodecPtr encoder_;
  AVStream* stream_ = nullptr;
  Converter converter_;

  int64_t ticks_a_frame_ = 1;  // In the encoder's unit, as are the next two.
  int64_t next_ = kNoTime;     // The next place on the grid.
  int64_t last_ = kNoTime;
  FramePtr last_picture_;
  std::vector<uint8_t> captions_;  // Still to leave.
  int64_t count_ = 0;
  int64_t dropped_ = 0;
  std::atomic<Time> reached_ = 0;
};

}  // namespace scanline::command
