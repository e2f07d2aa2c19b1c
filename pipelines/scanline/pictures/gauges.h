// Follows the stages' gauges through the work.
#pragma once

#include "pipelines/scanline/media/notices.h"
#include "pipelines/scanline/pictures/picture_chain.h"

namespace scanline::command {

class Gauges {
 public:
  explicit Gauges(const chain::Plan& plan);

  void read(const PictureChain& chain);
  void tell(Notices& notices) const;

 private:
  struct Record {
    size_t entry;
    const chain::Gauge* gauge;
    double sum = 0;
    double peak = 0;
    int64_t count = 0;
  };
  std::vector<Record> records_;
};

}  // namespace scanline::command
