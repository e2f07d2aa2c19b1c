// The packets of one programme, on one clock.
#pragma once

#include "pipelines/scanline/input/catalogue.h"
#include "pipelines/scanline/input/timeline.h"

namespace scanline::command {

class PacketReader {
 public:
  PacketReader(const InputSettings& settings, std::unique_ptr<TitleStream> title);

  const Demuxer& demuxer() const { return demuxer_; }
  const Selection& selection() const { return selection_; }
  const AVStream& video() const { return *demuxer_.streams()[selection_.video]; }
  bool is_dv() const { return video().codecpar->codec_id == AV_CODEC_ID_DVVIDEO; }
  // Whether a stream is of the programme, and does not merely carry on from another.
  bool offers(int stream) const;

  // Gives up the chosen video, which has no pictures, for the next best. False if there is none.
  bool try_other_video();
  // After a reading: whether some stream carried on from another, and is now read as part of it.
  bool link_streams();

  void rewind();
  void settle() { demuxer_.settle(); }
  // For a look round. `time` is as far through, or kNoTime if the length is not known.
  bool jump(double fraction, Time time);
  // To where decoding must begin for `time`. Subtitles that may still be showing come first.
  void go_to(Time time);

  // Null at the end.
  PacketPtr next();
  static const AVStream& stream_of(const AVPacket& packet) {
    return *static_cast<AVStream*>(packet.opaque);
  }
  std::optional<Time> take_join() { return timeline_.take_join(); }

 private:
  void forget();
  // False if it is not to be read.
  bool admit(AVPacket& packet);
  void time_dv_sound(AVPacket& packet);

  InputSettings settings_;
  Demuxer demuxer_;
  std::set<int> barren_;
  Selection selection_;
  Succession succession_;
  std::map<int, int> places_;  // How far along its line each stream has got.
  Timeline timeline_;
  std::deque<PacketPtr> skipped_;
  Time dv_frame_ = kNoTime;
};

}  // namespace scanline::command
