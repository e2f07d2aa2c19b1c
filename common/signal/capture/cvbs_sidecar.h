// The SQLite sidecars of a .cvbs file: name.meta and name.dropouts.meta.
#pragma once

#include <optional>
#include <string>

#include "common/signal/capture/dropouts.h"
#include "common/signal/capture/layout.h"

namespace scanline {

struct CvbsMeta {
  std::string preset;
  std::string encoding_preset;
  std::string state_preset;
  std::optional<double> black_level;

  // These throw DataError for a preset that is unknown or cannot be played.
  System system() const;
  Encoding encoding() const;
  void require_standard_sampling() const;
};

// Both throw DataError if the file is damaged.
CvbsMeta read_cvbs_meta(const std::string& path);
DropoutSource read_cvbs_dropouts(const std::string& path, const SampleLayout& layout, int width);

}  // namespace scanline
