// A capture's frames, decoded by the classes behind combsep straight into the format to be stored.
#pragma once

#include <array>
#include <optional>

#include "common/signal/capture/capture.h"
#include "common/signal/comb/decoder.h"
#include "common/signal/comb/line_decoder.h"
#include "pipelines/scanline/input/settings.h"
#include "pipelines/scanline/media/shape.h"

namespace scanline::command {

class CapturePictures {
 public:
  // `capture` has `total` frames, and must outlive this.
  CapturePictures(Capture& capture, int64_t total, const InputSettings& settings);

  // The same picture in whatever order they are asked for, though in order is fastest.
  FramePtr decode(int64_t number);

 private:
  struct Slot {
    PictureBuffer samples;
    Frame frame;
  };
  const Frame* load(int64_t number);

  Capture& capture_;
  int64_t total_;
  CaptureSettings settings_;
  Shape shape_;
  Scan order_;
  std::optional<CompositeDecoder> comb_;
  std::optional<LineDecoder> lines_;
  std::array<Slot, 3> slots_;
  Workers workers_{0};
};

}  // namespace scanline::command
