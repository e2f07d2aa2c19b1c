#include "pipelines/scanline/pictures/gauges.h"

#include <algorithm>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr size_t kMaxSpells = 10;
constexpr Time kSameSpell = kSecond / 2;

}  // namespace

Gauges::Gauges(const chain::Plan& plan) {
  for (size_t entry = 0; entry < plan.entries.size(); ++entry) {
    const chain::Gauge& gauge = plan.entries[entry].stage->gauge;
    if (gauge.property != nullptr) records_.push_back({entry, &gauge});
  }
}

void Gauges::note_spell(Record& record, Time time, double value) {
  std::vector<Spell>& worst = record.worst;
  if (!worst.empty() && time - worst.back().to < kSameSpell) {
    worst.back() = {worst.back().from, time, std::max(worst.back().peak, value)};
    return;
  }
  if (worst.size() > kMaxSpells) worst.erase(std::ranges::min_element(worst, {}, &Spell::peak));
  worst.push_back({time, time, value});
}

void Gauges::read(const PictureChain& chain, Time time) {
  for (Record& record : records_) {
    const double value = chain.gauge(record.entry);
    if (value == 0 && record.count == 0) continue;  // It has not yet made a frame.
    record.sum += value;
    record.peak = std::max(record.peak, value);
    ++record.count;
    if (record.gauge->event == nullptr || value <= 0 || value < record.gauge->event_from) continue;
    note_spell(record, std::max<Time>(time - chain.delay(record.entry), 0), value);
  }
}

void Gauges::tell(Notices& notices) {
  for (Record& record : records_) {
    if (record.worst.size() > kMaxSpells)
      record.worst.erase(std::ranges::min_element(record.worst, {}, &Spell::peak));
    for (const Spell& spell : record.worst) {
      notices.record(
          {record.gauge->event, spell.from, spell.to,
           "At " + clock_text(spell.from) + " are some of the worst " + record.gauge->event + "."});
    }
    if (record.gauge->summary == nullptr) continue;
    const std::string line =
        record.gauge->summary(record.sum / std::max<int64_t>(record.count, 1), record.peak);
    if (!line.empty()) notices.figures(line);
  }
}

}  // namespace scanline::command
