// Side bars, half lines and the tear where the heads switch: edgetrim.
#include "common/restore/edges/edge_meter.h"
#include "gst/chain/stages/rows.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

constexpr std::array<std::pair<const char*, int Margins::*>, 4> kSides = {
    {{"left", &Margins::left},
     {"right", &Margins::right},
     {"top", &Margins::top},
     {"bottom", &Margins::bottom}}};

class EdgesMeter final : public Meter {
 public:
  void see(const FrameWindow& window, const Workers& /*workers*/) override {
    const PictureFormat& format = window.current->picture.format;
    // The first size to be seen keeps the meter, unless it soon proves to be the rarer.
    lead_ += format == format_ ? 1 : -1;
    if (lead_ < 0) {
      format_ = format;
      lead_ = 0;
    }
    if (format == format_ && (runs_ < kFullRuns || window.previous == nullptr)) {
      meter_.add(window.current->picture);
    }
  }

  void end_run() override { ++runs_; }

  void note(Findings& findings) const override {
    const EdgeReading edges = reading(findings);
    if (edges.torn) findings.medium = Medium::kTape;
    const Margins& blank = edges.blank;
    if (blank.empty()) return;
    findings.picture = Area{format_.width - blank.left - blank.right,
                            format_.height - blank.top - blank.bottom, blank.left, blank.top};
  }

  Reading read(const Findings& findings) const override {
    const EdgeReading edges = reading(findings);
    // Bars that are clean already, as on a disc, are no fault.
    const int width = edges.ragged.left + edges.ragged.right;
    const bool bars =
        findings.medium == Medium::kTape ? width > 0 : edges.noisy_bars && width >= kMinBlanking;
    std::vector<std::string> faults;
    if (bars) faults.emplace_back("ragged side bars");
    if (edges.half_lines) faults.emplace_back("half lines");
    if (edges.torn) faults.emplace_back("a tear at the bottom");
    Reading result{.found = !faults.empty(),
                   .fault = faults.empty() ? "clean edges" : listed(faults)};
    std::vector<std::string> sizes;
    for (const auto& [name, side] : kSides) {
      const int size = edges.ragged.*side;
      result.figures[name] = size;
      if (size > 0) sizes.push_back(std::to_string(size) + " at the " + name);
    }
    result.measure = listed(sizes);
    return result;
  }

 private:
  // After these, one frame of each run is enough.
  static constexpr int kFullRuns = 4;
  static constexpr int kMinBlanking = 4;  // Samples. A scaler or a sensor may darken fewer.

  EdgeReading reading(const Findings& findings) const {
    const PictureFormat& stored = findings.shape.format;
    return stored.width == format_.width && stored.height == format_.height ? meter_.reading()
                                                                            : EdgeReading{};
  }

  EdgeMeter meter_;
  PictureFormat format_;
  int lead_ = 0;
  int runs_ = 0;
};

// The survey has seen all along the recording, so its edges are stated, and never move.
std::optional<Step> rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const Use use = wishes.repair("edges");
  const Reading& reading = findings.reading("edges");
  if (use == Use::kOff || (use == Use::kAuto && !reading.found)) return std::nullopt;
  Step step{.element = "edgetrim", .makes = takes, .words = "mask the ragged edges"};
  int total = 0;
  for (const auto& [name, side] : kSides) {
    const auto size = static_cast<int>(reading.figure(name));
    step.properties.push_back({name, size});
    total += size;
  }
  return total > 0 ? std::optional(step) : std::nullopt;
}

}  // namespace

Stage edges_stage() {
  return {.name = "edges",
          .repair = "edges",
          .meter = []() -> std::unique_ptr<Meter> { return std::make_unique<EdgesMeter>(); },
          .rule = rule};
}

}  // namespace scanline::chain
