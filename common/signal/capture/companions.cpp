#include "common/signal/capture/companions.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <string_view>

namespace scanline {
namespace {

struct Naming {
  const char* extension;
  const char* chroma;  // Takes the extension's place.
  Container container;
};

constexpr std::array<Naming, 6> kNamings = {{
    {".tbc", "_chroma.tbc", Container::kTbc},
    {".tbcy", ".tbcc", Container::kTbc},
    {".cvbs", nullptr, Container::kCvbs},
    {".cvbsy", ".cvbsc", Container::kCvbs},
    {".composite", nullptr, Container::kCvbs},
    {".y", ".c", Container::kCvbs},
}};

std::string without_extension(const std::string& path) {
  return std::filesystem::path(path).replace_extension();
}

}  // namespace

Companions::Companions(const std::string& samples_path) {
  if (samples_path.empty()) return;
  const std::string stem = without_extension(samples_path);
  std::string extension = std::filesystem::path(samples_path).extension();
  for (char& letter : extension) letter = std::tolower(static_cast<unsigned char>(letter));

  const auto* naming = std::find_if(kNamings.begin(), kNamings.end(),
                                    [&](const Naming& one) { return extension == one.extension; });
  if (naming != kNamings.end()) container = naming->container;
  const char* chroma_suffix = container ? naming->chroma : kNamings[0].chroma;
  if (chroma_suffix != nullptr) chroma = stem + chroma_suffix;

  const std::string base = extension == ".tbcy" ? stem + ".tbc" : samples_path;
  database = base + ".db";
  json = base + ".json";
  pcm = stem + ".pcm";
  cvbs_meta = stem + ".meta";
  cvbs_dropouts = stem + ".dropouts.meta";
  for (const char pair : std::string_view("01234567")) {
    waves.push_back({stem + "_audio_" + pair + ".wav", stem + "_audio_0" + pair + ".wav"});
  }
}

std::string luma_beside(const std::string& path) {
  for (const Naming& naming : kNamings) {
    if (naming.chroma == nullptr || !path.ends_with(naming.chroma)) continue;
    std::string luma =
        path.substr(0, path.size() - std::string_view(naming.chroma).size()) + naming.extension;
    // With a sidecar of its own it is a capture that happens to have such a name.
    const bool alone = is_regular_file(path + ".json") || is_regular_file(path + ".db");
    if (is_regular_file(luma) && !alone) return luma;
  }
  return path;
}

std::string samples_beside(const std::string& sidecar_path) {
  const std::string stem = without_extension(sidecar_path);
  return sidecar_path.ends_with(".meta") ? stem + ".cvbs" : stem;
}

}  // namespace scanline
