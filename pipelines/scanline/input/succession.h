// Streams that carry on where another ended, as when a recording's PIDs change.
#pragma once

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

class Succession {
 public:
  void see(const AVPacket& packet);
  // Links what has been seen. Says whether that changed anything.
  bool link(std::span<AVStream*> streams);

  // The first of the stream's line, which may be itself.
  int head(int stream) const {
    return before_.contains(stream) ? head(before_.at(stream)) : stream;
  }
  int place(int stream) const {
    return before_.contains(stream) ? place(before_.at(stream)) + 1 : 0;
  }

 private:
  struct Span {
    int64_t first;
    int64_t last;
  };
  std::map<int, Span> spans_;  // In bytes.
  std::map<int, int> before_;
};

}  // namespace scanline::command
