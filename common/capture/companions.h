// The names of the files that go with a capture's samples.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/capture/layout.h"

namespace scanline {

// Where each would be; none need exist. All are empty for an empty path.
struct Companions {
  explicit Companions(const std::string& samples_path);

  std::optional<Container> container;  // If the extension tells.
  std::string database;
  std::string json;
  std::string chroma;
  std::string pcm;
  std::string cvbs_meta;
  std::vector<std::string> waves;  // In order of preference.
};

// The samples that a sidecar is named after.
std::string samples_beside(const std::string& sidecar_path);

}  // namespace scanline
