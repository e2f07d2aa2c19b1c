// Peaking for pictures, with the gain set by hand or from their detail or colour.
#pragma once

#include "common/base/steady_reading.h"
#include "common/engines/taps/colour.h"
#include "common/restore/peaking/circuit.h"

namespace scanline {

class PicturePeaker {
 public:
  void configure(const PeakParams& params);         // Keeps the readings. Throws SettingError.
  bool changes(const PictureFormat& format) const;  // False if every picture comes out as it was.
  void forget();

  // Returns the horizontal gain P.
  double process(const Frame& frame, const Picture& out, const Workers& workers);

 private:
  bool follows_detail() const;
  void measure(const Frame& frame, const Workers& workers);
  PeakKernel kernel_for(const PictureFormat& format, int plane) const;
  void process_one_channel_of_rgb(const Frame& frame, const Picture& out, const Workers& workers);

  PeakParams params_;
  PeakKernel circuit_;
  // Blur is kept as log(1 + samples), so that the tolerance grows with it.
  std::array<SteadyReading, 2> blur_ = {SteadyReading(0.15), SteadyReading(0.15)};
  SteadyReading noise_{0.5};
  SteadyReading colour_{0.05};
  std::array<BlockSteps, 3> blocks_{};  // Of the latest frame, by plane.
  PlanePeaker planes_;
  RgbReader reader_;
  PlaneBuffer<float> rows_;
  std::array<PictureBuffer, 2> luma_;  // Of an RGB picture, before and after.
  PerSlot<PlaneBuffer<uint16_t>> spare_;
};

}  // namespace scanline
