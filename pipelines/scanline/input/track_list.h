// Which of a file's streams are kept as tracks, and the words for those that are not.
#pragma once

#include "pipelines/scanline/input/packet_reader.h"

namespace scanline::command {

class TrackList {
 public:
  // `zero` is the first picture's time on the file's clock.
  TrackList(const PacketReader& reader, Contents& contents, Time zero);

  // From here on a new track cannot be kept, and the user is told so.
  void close(Notices& notices) { notices_ = &notices; }
  // Places in Contents::tracks, or nothing for what is left out. `now` is for the message.
  std::optional<int> track_of(int stream, Time now);
  std::optional<int> captions(Time now);

 private:
  void find(Time now);
  void add(const AVStream& stream);

  const PacketReader& reader_;
  Contents& contents_;
  Time zero_;
  Notices* notices_ = nullptr;
  std::map<int, std::optional<int>> places_;  // By stream.
};

}  // namespace scanline::command
