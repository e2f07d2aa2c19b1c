// Composite frames to pictures, for SECAM, PAL-N, PAL-60 and NTSC 4.43.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "common/engines/taps/colour.h"
#include "common/picture/comb_params.h"
#include "common/signal/comb/decoder.h"
#include "common/signal/comb/line_receiver.h"

namespace scanline {

class LineDecoder {
 public:
  LineDecoder(const CompositeFormat& format, Crop crop);

  bool suits(const CompositeFormat& format, Crop crop) const {
    return format == format_ && crop == crop_;
  }
  // Every mode but kMono is the same here.
  void decode(const Frame& frame, const CombParams& params, const Picture& out,
              const Workers& workers);

 private:
  struct Field {
    std::unique_ptr<LineReceiver> receiver;
    std::array<PlaneBuffer<float>, 3> yuv;
    bool coloured = false;
  };

  void receive(const Picture& frame, int parity, bool mono);

  CompositeFormat format_;
  Crop crop_;
  DecodedRaster raster_;
  std::array<Field, 2> fields_;
  std::vector<float> black_;
  PerSlot<RgbWriter> writers_;
};

}  // namespace scanline
