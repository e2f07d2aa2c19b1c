// The titles of a DVD, through libdvdread.
#pragma once

#include "pipelines/scanline/av/av.h"

struct dvd_reader_s;

namespace scanline::command {

inline constexpr int kSectorBytes = 2048;

struct DiscTitle {
  struct Run {
    uint32_t first;
    uint32_t count;
  };
  struct Mark {
    Time time;     // By the disc's tables, which count in whole frames of a nominal rate.
    int64_t byte;  // Of the title.
  };

  int number = 0;
  int set = 0;
  Time duration = 0;
  std::vector<Run> sectors;  // Of its set, in the order of playing.
  int64_t bytes = 0;
  std::vector<Mark> chapters;
  std::map<int, std::string> languages;  // By FFmpeg's id of the stream.
  std::string palette;                   // The subtitles', as a line of a VobSub index.

  std::string text() const;  // "2 (0:41:10.0, 8 chapters)"
};

// A VIDEO_TS folder, its parent, its VIDEO_TS.IFO, or an .iso.
bool is_disc(const std::string& path);
std::string disc_folder(const std::string& path);  // The one with the .IFO files; empty if none.
// These throw DataError.
std::shared_ptr<dvd_reader_s> open_disc(const std::string& path);
std::vector<DiscTitle> disc_titles(const std::string& path);
// Number 0 is the longest.
const DiscTitle& choose_title(const std::vector<DiscTitle>& titles, int number,
                              const std::string& path);

// From the .IFO beside a VTS_01_1.VOB; empty if there is none.
std::string palette_beside(const std::string& vob);

}  // namespace scanline::command
