// Changes a picture's size, edge to edge. Where it grows both ways, the learnt model first
// doubles it.
#pragma once

#include <optional>

#include "common/picture/frame.h"
#include "common/restore/scaling/doubler.h"
#include "common/restore/scaling/resizer.h"

namespace scanline::scaling {

enum class Method { kLearnt, kLanczos };

struct Raster {
  PictureFormat format;
  // Across, then down: whether a sample of colour lies on the first luma sample that it covers,
  // rather than in the middle of them all.
  std::array<bool, 2> cosited = {true, false};

  bool operator==(const Raster&) const = default;
};

class Scaler {
 public:
  // The formats differ only in size.
  void configure(const Raster& in, const Raster& out, Method method);
  // The fields of an interlaced frame are resampled apart, and never doubled: the model would
  // sharpen their aliases.
  void process(const Frame& frame, const Picture& out, const Workers& workers);

 private:
  Axis axis(int plane, bool down) const;
  bool doubles(int plane) const;

  Raster in_;
  Raster out_;
  Method method_ = Method::kLearnt;
  // By plane: for its two fields, and for the whole. Each is made when it is first needed.
  std::array<std::array<std::optional<Resizer>, 3>, 4> resamplers_;
  std::array<Doubler, 2> doublers_;  // For planes of each size.
  PlaneBuffer<uint16_t> words_;
  PerSlot<Resizer::Scratch> scratch_;
};

}  // namespace scanline::scaling
