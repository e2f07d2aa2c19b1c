// Sums of the pictures and the sound that go into a file, to be compared with what it gives back.
#pragma once

#include <optional>

#include "pipelines/scanline/av/samples.h"
#include "pipelines/scanline/media/notices.h"

struct AVMD5;

namespace scanline::command {

class Ledger {
 public:
  void open_copy(const AVStream& stream);
  void open_coded(const AVStream& stream);
  // Each stream may have its own thread.
  void enter(const AVStream& stream, const AVPacket& packet);
  void enter(const AVStream& stream, const AVFrame& frame);

  struct Proof {
    std::string fault;         // The first difference, in words; empty if there is none.
    std::string pictures_md5;  // As `ffmpeg -map 0:v -f md5` gives it.
    bool exact = false;        // The pictures were compared, and not only counted.
  };
  // Reads the finished file back. It means nothing if interrupted() by then.
  Proof prove(const std::string& path, Notices& notices);

 private:
  class Sum {
   public:
    Sum();
    void add(std::span<const uint8_t> bytes);
    std::string text();  // Once.

   private:
    std::shared_ptr<AVMD5> state_;
  };

  // One side of one track.
  struct Tally {
    Tally(const AVCodecParameters& coding, bool copied);
    void add(const AVPacket* packet);  // Of sound. Null is the end.
    void add(const AVFrame& frame);
    void add_picture(const AVFrame& frame);

    ParametersPtr coding;
    bool copied;
    bool exact;
    std::optional<SoundDecoder> decoder;
    Sum sum;
    int64_t count = 0;  // Pictures or samples.
    int64_t faults = 0;
    std::vector<uint16_t> row;
  };

  static std::string compare(Tally& written, Tally& read, const std::string& name);

  std::map<int, Tally> tracks_;  // By stream.
};

}  // namespace scanline::command
