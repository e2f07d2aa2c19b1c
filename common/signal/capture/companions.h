// The names of the files that go with a capture's samples.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/signal/capture/layout.h"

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
  std::string cvbs_dropouts;
  std::vector<std::vector<std::string>> waves;  // The names that each audio pair may have.
};

// The luma file of a pair whose colour file this is, or else the path as it is.
std::string luma_beside(const std::string& path);

// The samples that a sidecar is named after.
std::string samples_beside(const std::string& sidecar_path);

}  // namespace scanline
