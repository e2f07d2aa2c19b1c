// Both sidecars of a .tbc file, each complete and valid after every frame. They throw DataError.
#pragma once

#include <array>
#include <string>

#include "common/signal/capture/database.h"
#include "common/signal/capture/sidecar.h"

namespace scanline {

struct WrittenField {
  bool first = false;
  int phase_id = 0;
  double burst_ire = 0;
  std::optional<Caption> caption;
  std::optional<Vitc> vitc;
};
using WrittenFrame = std::array<WrittenField, 2>;  // In the order of the file.

// The list of fields comes first, so a frame is added by writing over the short tail after it.
class JsonSidecarWriter {
 public:
  JsonSidecarWriter(const std::string& path, VideoParameters video);

  void append(const WrittenFrame& frame);
  void undo_append();  // Needs no free space, and works whether or not the append did.
  void sync() { file_.sync(); }

 private:
  struct Extent {
    uint64_t list_end = 0;
    int64_t fields = 0;
  };
  void write_with_tail(uint64_t offset);

  File file_;
  VideoParameters video_;
  Extent extent_;
  Extent before_;
  std::string text_;
};

class SqliteSidecarWriter {
 public:
  SqliteSidecarWriter(const std::string& path, const VideoParameters& video);

  void append(const WrittenFrame& frame);  // All or nothing.

 private:
  void create(const VideoParameters& video);
  template <class Body>
  void transaction(const Body& body);

  std::string path_;
  std::optional<Database> database_;
  Statement field_, caption_, vitc_, count_;
  int64_t fields_ = 0;
};

// In any locale, with no exponent, and a fraction only if it has one.
void append_number(std::string& text, double value);

}  // namespace scanline
