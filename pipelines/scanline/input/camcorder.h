// What camcorders write among their pictures: DV's packs (IEC 61834), and AVCHD's date.
#pragma once

#include <ctime>
#include <optional>

#include "pipelines/scanline/media/contents.h"

namespace scanline::command {

struct DvData {
  explicit DvData(const AVPacket& frame);

  std::optional<time_t> date;  // By the camera's clock, which knows no zone.
  std::string timecode;
  std::vector<uint8_t> captions;  // As cc_data triplets; empty if there is only padding.
};

// The rate at which so many samples last one frame of DV.
int dv_sample_rate(int samples, AVRational frame_rate);

// The tags that give a date: creation_time, and date as the camera showed it.
Tags date_tags(time_t shown, int minutes_ahead_of_utc = 0);
Tags avchd_date_tags(const AVPacket& picture);  // Empty unless it is a key frame of AVCHD.

// Parts a tape into its recordings, where the camera's clock skips.
class Recordings {
 public:
  void add(Time time, std::optional<time_t> date);
  // Each is named by its date. None if there is only one.
  std::vector<Chapter> chapters(Time end) const;
  std::optional<time_t> date_at(Time time) const;

 private:
  struct Start {
    Time time;
    time_t date;
  };
  std::vector<Start> starts_;
  Start last_{};
  Start candidate_{};
  int agreeing_ = 0;
};

}  // namespace scanline::command
