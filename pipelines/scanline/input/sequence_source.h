// A film scan: numbered pictures, as scan_%04d.dpx.
#pragma once

#include "pipelines/scanline/input/demuxer.h"
#include "pipelines/scanline/input/picture_decoder.h"
#include "pipelines/scanline/input/source.h"

namespace scanline::command {

// If the name has a place for a number, and no file really has it.
bool is_sequence(const std::string& path);

class SequenceSource final : public Source {
 public:
  explicit SequenceSource(const InputSettings& settings);

  const Contents& contents() const override { return contents_; }
  bool sample(double fraction) override;
  void start(Time from, Notices& notices) override;
  Item read() override;

 private:
  Time time_of(int number) const { return frames_time(number - numbers_.front(), rate_); }
  void go_to(size_t index);
  PacketPtr load(int number) const;
  void tell_missing(int first, int last);

  std::string pattern_;
  AspectRule shape_;
  AVRational rate_;
  std::vector<int> numbers_;  // Those that have a file, in order.
  Demuxer first_;
  Contents contents_;
  PictureDecoder decoder_;
  Notices* notices_ = nullptr;
  size_t next_ = 0;
  int expected_ = 0;  // The number of the next picture.
};

}  // namespace scanline::command
