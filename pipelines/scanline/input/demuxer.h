// The packets of a file or of standard input, through libavformat.
#pragma once

#include <deque>
#include <span>

#include "pipelines/scanline/input/title_stream.h"

namespace scanline::command {

class Demuxer {
 public:
  // "-" is standard input. With a `title`, the path is only its name.
  explicit Demuxer(std::string path, std::unique_ptr<TitleStream> title = nullptr);
  // For a file that the command has itself written, and that is no input.
  struct Own {};
  Demuxer(std::string path, Own /*own*/);

  const std::string& path() const { return path_; }
  const DiscTitle* title() const { return title_ ? &title_->title() : nullptr; }
  bool is(const char* format) const { return av_match_name(format, format_->iformat->name) != 0; }

  AVFormatContext& format() const { return *format_; }
  std::span<AVStream*> streams() const { return {format_->streams, format_->nb_streams}; }
  bool seekable() const { return seekable_; }
  // Whether it is a broadcast or DVD stream, whose clock may jump and has no index.
  bool clock_may_jump() const { return (format_->iformat->flags & AVFMT_TS_DISCONT) != 0; }

  // Null at the end. Until settle(), a pipe also ends when as much is kept as may be.
  PacketPtr read();
  // If reading ended at a fault, what that was.
  const std::string& fault() const { return fault_; }

  void rewind();
  // A pipe is kept so that it can be rewound. This ends that.
  void settle() { keeping_ = false; }
  bool seek_bytes(double fraction);
  // To the key frame of `stream` at or before `time`.
  bool seek_time(int stream, Time time);

 private:
  void open();

  std::string path_;
  bool input_ = true;
  std::unique_ptr<TitleStream> title_;
  std::unique_ptr<AVFormatContext, FreeByAddress<avformat_close_input>> format_;
  bool seekable_ = false;
  bool keeping_ = false;
  std::deque<PacketPtr> kept_;
  size_t replayed_ = 0;
  int64_t kept_bytes_ = 0;
  std::string fault_;
};

}  // namespace scanline::command
