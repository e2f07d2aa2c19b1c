// Writes a .tbc file, its colour file if it has one, and both sidecars.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/composite/raster.h"
#include "common/signal/capture/sidecar_writers.h"

namespace scanline {

// After each frame all the files agree. A frame that cannot be written is taken out of them all
// before DataError is thrown. A pipe or a device gets the samples alone.
class CaptureWriter {
 public:
  // Removes the sidecars and colour file of any capture that was at `path`; but if any of those is
  // among `spared`, throws SettingError and touches nothing.
  CaptureWriter(const std::string& path, const CompositeFormat& format,
                std::span<const std::string> spared = {});

  const CompositeFormat& format() const { return format_; }
  void write(const Picture& frame, const FrameData& data);
  void sync();

 private:
  WrittenField describe(const Picture& frame, const FrameData& data, int parity) const;
  void write_plane(File& file, const Plane<const uint16_t>& plane);
  void write_sidecars(const WrittenFrame& fields);

  CompositeFormat format_;
  Raster raster_;
  std::optional<File> samples_;
  std::optional<File> chroma_;
  std::optional<JsonSidecarWriter> json_;
  std::optional<SqliteSidecarWriter> database_;
  std::vector<uint16_t> fields_;
  int64_t frames_ = 0;
};

}  // namespace scanline
