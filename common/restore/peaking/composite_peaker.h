// Peaking for a composite signal: the patent's luminance and colour circuits, and an equaliser.
#pragma once

#include "common/base/steady_reading.h"
#include "common/composite/format.h"
#include "common/restore/peaking/circuit.h"

namespace scanline {

class CompositePeaker {
 public:
  void configure(const PeakParams& params, const CompositeFormat& format);  // Keeps the readings.
  bool changes() const;  // False if every frame comes out as it was.
  void forget() { reading_.forget(); }

  // Returns the gain P.
  double process(const Picture& in, const Picture& out, const Workers& workers);

 private:
  bool is_blind() const;
  std::optional<double> measure(const Picture& in) const;
  double gain() const;

  PeakParams params_;
  CompositeFormat format_;
  int plane_ = 0;  // The one that is peaked.
  PeakKernel kernel_;
  SteadyReading reading_{0.1};  // A loss, or the amount of colour.
  PlanePeaker planes_;
};

}  // namespace scanline
