// Any file or pipe that FFmpeg can open.
#pragma once

#include "pipelines/scanline/input/catalogue.h"
#include "pipelines/scanline/input/picture_decoder.h"
#include "pipelines/scanline/input/timeline.h"

namespace scanline::command {

class FileSource final : public Source {
 public:
  explicit FileSource(const InputSettings& settings);

  const Contents& contents() const override { return contents_; }
  bool sample(double fraction) override;
  void start(Time from, Notices& notices) override;
  Item read() override;

 private:
  const AVStream& video() const { return *demuxer_.streams()[selection_.video]; }
  void restart();
  void find_tracks();
  PacketPtr next_packet();
  // Reads on without decoding, and keeps only what is needed to decode from `time`.
  void skip_to(Time time);
  Item picture_item(FramePtr picture);
  void report_ending();

  Demuxer demuxer_;
  Selection selection_;
  std::optional<AVRational> aspect_;
  Contents contents_;
  Time zero_ = 0;
  std::map<int, int> tracks_;  // By stream: the place in contents_.tracks, or -1 if left out.
  int captions_ = -1;

  Notices* notices_ = nullptr;
  Timeline timeline_;
  PictureDecoder decoder_;
  std::deque<PacketPtr> skipped_;
  PacketPtr caption_;
  int key_patience_ = 0;  // How many more packets may be passed over in search of a key frame.
  bool ended_ = false;
  bool last_packet_whole_ = true;
  int64_t damaged_packets_ = 0;
  Time last_picture_ = 0;
  Time last_time_ = 0;
};

}  // namespace scanline::command
