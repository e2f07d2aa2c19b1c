// Any file or pipe that FFmpeg can open, or a title of a DVD.
#pragma once

#include "pipelines/scanline/input/picture_decoder.h"
#include "pipelines/scanline/input/track_list.h"

namespace scanline::command {

class FileSource final : public Source {
 public:
  explicit FileSource(const InputSettings& settings, std::unique_ptr<TitleStream> title = nullptr);

  const Contents& contents() const override { return contents_; }
  Contents& contents() { return contents_; }
  bool sample(double fraction) override;
  Skim skim(Range range, FunctionRef<void(const AVPacket&)> hear) override;
  void start(Time from, Notices& notices) override;
  Item read() override;

 private:
  void describe();
  void set_date(const Tags& date);
  void restart();
  void go_to(Time from);
  // Gives a packet its track's place, and the pictures' clock. False if it is left out.
  bool adopt(AVPacket& packet);
  void decode(AVPacket* packet);
  void steady_time(AVFrame& picture);
  Item picture_item(FramePtr picture);
  void note_damage(Time time);
  void tell_damage();
  void report_ending();

  AspectRule shape_;
  PacketReader reader_;
  Contents contents_;
  std::optional<TrackList> tracks_;
  Time zero_ = 0;

  Notices* notices_ = nullptr;
  PictureDecoder decoder_;
  const AVStream* decoding_ = nullptr;
  PacketPtr caption_;
  int key_patience_ = 0;  // How many more packets may be passed over in search of a key frame.
  bool ended_ = false;
  bool last_packet_whole_ = true;
  int64_t damaged_pictures_ = 0;
  std::optional<Range> damage_;  // A run of it that has not yet been told.
  Time next_picture_ = kNoTime;
  int doubted_ = 0;  // Pictures in a row whose stamps were one frame later than that.
  Time last_picture_ = 0;
  Time last_time_ = 0;
};

}  // namespace scanline::command
