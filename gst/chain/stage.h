// A stage of the restoring chain: one row of the table.
#pragma once

#include <memory>
#include <span>
#include <variant>

#include "gst/chain/findings.h"
#include "gst/chain/wishes.h"

namespace scanline::chain {

// Finds one fault in the frames that the survey shows it: runs of about ten, from 4 places or up
// to 256. A costly meter takes only as many as it needs. The format may change between runs.
class Meter {
 public:
  virtual ~Meter() = default;

  // Each frame once, in order. Nobody knows the scan yet, so every frame is called interlaced:
  // bottom first if it is so flagged, and otherwise top first.
  virtual void see(const FrameWindow& window, const Workers& workers) = 0;
  virtual void end_run() {}

  // A fault that would mislead the later meters is mended for them, just after see().
  enum class Mended { kUntouched, kChanged, kDropped };
  virtual bool mends() const { return false; }
  virtual Mended mend(const FrameWindow& /*window*/, const Picture& /*out*/,
                      const Workers& /*workers*/) {
    return Mended::kUntouched;
  }

  // Both may be called at any time, and again. First every meter notes what other stages need
  // too: the tally, the medium, the picture's area. Then each reads, in the table's order.
  virtual void note(Findings& /*findings*/) const {}
  virtual Reading read(const Findings& findings) const = 0;
};

// An enumeration's value is its nick.
struct Property {
  std::string name;
  std::variant<bool, int, double, std::string> value;
};

// What a stage will do.
struct Step {
  std::string element;
  std::vector<Property> properties;
  Shape makes;
  std::string words;        // They follow "Will": "reduce the noise". Empty says nothing.
  bool fixes_rate = false;  // The element needs caps after it to hold it to the rate that it makes.
  bool crops = false;       // It does nothing else, and takes no other size than the plan's.
};

// A read-only property of the element, which is followed through the work. It is 0 when idle.
struct Gauge {
  const char* property = nullptr;
  std::string (*summary)(double mean, double peak) = nullptr;  // A sentence, or nothing.
  // The report lists the worst moments at which it reads `event_from` or more, as this kind.
  const char* event = nullptr;
  double event_from = 0;
};

struct Stage {
  const char* name;
  const char* repair = nullptr;  // Its word in --repair, if it is one of the repairs.
  std::unique_ptr<Meter> (*meter)() = nullptr;
  // Nothing if it has no work. Throws SettingError for a wish that cannot be met.
  std::optional<Step> (*rule)(const Findings& findings, const Wishes& wishes, const Shape& takes);
  Gauge gauge;
  bool in_masters = false;
};

// In the order that pictures pass through them.
std::span<const Stage> stages();
std::vector<std::string> repair_names();

// The properties `mode` and `tff`, for an element that comes before linedouble.
std::vector<Property> scan_properties(const Shape& takes);

}  // namespace scanline::chain
