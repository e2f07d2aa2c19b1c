#include "pipelines/scanline/pictures/gauges.h"

#include <algorithm>

namespace scanline::command {

Gauges::Gauges(const chain::Plan& plan) {
  for (size_t entry = 0; entry < plan.entries.size(); ++entry) {
    const chain::Gauge& gauge = plan.entries[entry].stage->gauge;
    if (gauge.property != nullptr) records_.push_back({entry, &gauge});
  }
}

void Gauges::read(const PictureChain& chain) {
  for (Record& record : records_) {
    const double value = chain.gauge(record.entry);
    if (value == 0 && record.count == 0) continue;  // It has not yet made a frame.
    record.sum += value;
    record.peak = std::max(record.peak, value);
    ++record.count;
  }
}

void Gauges::tell(Notices& notices) const {
  for (const Record& record : records_) {
    if (record.gauge->summary == nullptr) continue;
    const std::string line =
        record.gauge->summary(record.sum / std::max<int64_t>(record.count, 1), record.peak);
    if (!line.empty()) notices.say(line);
  }
}

}  // namespace scanline::command
