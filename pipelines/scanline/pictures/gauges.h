// Follows the stages' gauges through the work.
#pragma once

#include "pipelines/scanline/media/notices.h"
#include "pipelines/scanline/pictures/picture_chain.h"

namespace scanline::command {

class Gauges {
 public:
  explicit Gauges(const chain::Plan& plan);

  // `time` is that of the picture that went in last.
  void read(const PictureChain& chain, Time time);
  void tell(Notices& notices);

 private:
  struct Spell {
    Time from;
    Time to;
    double peak;
  };
  struct Record {
    size_t entry;
    const chain::Gauge* gauge;
    double sum = 0;
    double peak = 0;
    int64_t count = 0;
    std::vector<Spell> worst;  // The latest is last.
  };

  static void note_spell(Record& record, Time time, double value);

  std::vector<Record> records_;
};

}  // namespace scanline::command
