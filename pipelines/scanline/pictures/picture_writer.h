// Fits each picture to the output's shape and rate, and encodes it.
#pragma once

#include <atomic>

#include "pipelines/scanline/media/notices.h"
#include "pipelines/scanline/media/sink.h"
#include "pipelines/scanline/pictures/converter.h"

namespace scanline::command {

enum class Timing {
  kOwn,     // Each picture keeps its time.
  kFilled,  // Gaps are filled, by holding the last picture.
  kEven,    // And pictures that come too fast are dropped, so there is one at every tick.
};

// The output's track of pictures.
struct PictureJob {
  const AVCodec& encoder;
  Tags settings;  // The encoder's.
  Shape shape;
  AVRational rate;
  Scan scan = Scan::kProgressive;
  bool codes_fields = true;  // Whether the encoder can be told of them.
  Timing timing = Timing::kOwn;
  bool converts_primaries = false;
  Tags tags;
  DisplayData display;
  Range range;
  Time earliest = 0;  // A picture between this and the range is moved up to its start.
};

class PictureWriter {
 public:
  PictureWriter(PacketSink& sink, const PictureJob& job, Notices& notices);

  void write(FramePtr picture);  // Those outside the range are passed over.
  void finish();

  int64_t count() const { return count_; }
  Time reached() const { return reached_; }  // On the output's clock. From any thread.

 private:
  int64_t stamp_for(Time time);
  void encode(AVFrame& picture, int64_t stamp);

  PacketSink& sink_;
  Notices& notices_;
  Shape shape_;
  Range range_;
  Time earliest_;
  Timing timing_;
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
