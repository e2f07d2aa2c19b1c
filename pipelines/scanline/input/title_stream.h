// A DVD's title as one programme stream, across its cells and its VOB files.
#pragma once

#include "pipelines/scanline/input/disc.h"

struct dvd_file_s;

namespace scanline::command {

class TitleStream {
 public:
  TitleStream(const std::string& path, DiscTitle title);  // Throws DataError.
  ~TitleStream();
  TitleStream(const TitleStream&) = delete;
  TitleStream& operator=(const TitleStream&) = delete;

  const DiscTitle& title() const { return title_; }
  AVIOContext* io() const { return io_; }
  // Throws DataError if reading has met an encrypted sector, or one that is not there.
  void raise_faults() const;

 private:
  int read(uint8_t* out, int size);
  int64_t seek(int64_t offset, int whence);

  std::string path_;
  DiscTitle title_;
  std::shared_ptr<dvd_reader_s> disc_;
  std::shared_ptr<dvd_file_s> file_;
  AVIOContext* io_ = nullptr;
  std::vector<uint8_t> sectors_;
  int64_t position_ = 0;
  bool encrypted_ = false;
  bool unreadable_ = false;
};

}  // namespace scanline::command
