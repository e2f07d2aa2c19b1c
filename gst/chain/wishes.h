// What the user asks of the chain.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "gst/chain/shape.h"

namespace scanline::chain {

// A master keeps the fields, the noise and the rate, so no stage but the crop is asked about it.
enum class Goal { kRestore, kMaster, kStill };
enum class ScanChoice { kAuto, kProgressive, kTopFirst, kBottomFirst, kFilm, kInterlaced };
enum class RateChoice { kAuto, kField, kKeep };
// kAuto makes a repair where its fault is found, and kOn wherever it can be made.
enum class Use { kOff, kAuto, kOn };

struct Size {
  int width = 0;  // 0 is whatever gives square pixels.
  int height = 0;
};

struct Wishes {
  Goal goal = Goal::kRestore;
  ScanChoice scan = ScanChoice::kAuto;
  RateChoice rate = RateChoice::kAuto;
  bool fast = false;
  std::string method;    // linedouble's, or for a still stillgroup's. Empty is the best.
  std::string taps;      // For the method custom.
  double denoise = 1;    // A strength; 0 is off.
  bool sharpen = false;  // Whether or not `detail` is among the repairs.
  std::map<std::string, Use> repairs;  // By Stage::repair. One that is not here is off.
  std::optional<Area> crop;
  bool auto_crop = false;
  std::optional<Size> size;

  Use repair(const std::string& name) const {
    const auto found = repairs.find(name);
    return found != repairs.end() ? found->second : Use::kOff;
  }
};

}  // namespace scanline::chain
