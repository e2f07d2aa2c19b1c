// Small captures made on the spot, for the tests of the file formats and of their elements.
#pragma once

#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <span>
#include <sstream>
#include <string>
#include <vector>

namespace scanline::test {

using Samples = std::vector<uint16_t>;

// A temporary folder, with a name that is awkward on purpose.
class Folder {
 public:
  Folder() : path_(std::filesystem::temp_directory_path() / "vidéo 'à' 100% XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("No temporary folder");
  }
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::string path(const std::string& name) const { return path_ + "/" + name; }
  bool has(const std::string& name) const { return std::filesystem::exists(path(name)); }
  std::string read(const std::string& name) const {
    return (std::ostringstream() << std::ifstream(path(name)).rdbuf()).str();
  }
  template <class Items>
  void write(const std::string& name, const Items& items) const {
    std::ofstream(path(name)) << bytes_of(items);
  }
  template <class Items>
  static std::string bytes_of(const Items& items) {
    return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(items[0])};
  }

 private:
  std::string path_;
};

// Fields as small as a sidecar may declare, so that long captures stay cheap.
inline constexpr int kTinyWidth = 256;
inline constexpr int kTinyRows = 64;
inline constexpr int kTinyField = kTinyWidth * kTinyRows;

// Every sample of field n is 20000 + n.
inline constexpr int kFieldZero = 20000;
inline Samples numbered_fields(int count) {
  Samples samples;
  for (int n = 0; n < count; ++n) samples.resize(samples.size() + kTinyField, kFieldZero + n);
  return samples;
}

// `fields` is the inside of the list.
inline std::string tiny_sidecar(const std::string& fields, const std::string& system = "NTSC") {
  return R"({"videoParameters":{"system":")" + system +
         R"(","fieldWidth":256,"fieldHeight":64,"black16bIre":18048.0,)"
         R"("white16bIre":51200.00000001,"colourBurstStart":10,"colourBurstEnd":40,)"
         R"("activeVideoStart":50,"activeVideoEnd":250},"fields":[)" +
         fields + "]}";
}

// A record for each letter, F for a first field and S for a second, with `more` added to each.
inline std::string field_list(const std::string& parities, const std::string& more = "") {
  std::string list;
  for (const char parity : parities) {
    list += list.empty() ? "" : ",";
    list += parity == 'F' ? R"({"isFirstField":true)" : R"({"isFirstField":false)";
    list += more + "}";
  }
  return list;
}

inline std::string alternating(int frames) {
  std::string parities;
  for (int n = 0; n < frames; ++n) parities += "FS";
  return parities;
}

// Stereo sound in which each sample holds its own position: the low 15 bits, then the high.
inline Samples counting_sound(int count) {
  Samples sound;
  for (int n = 0; n < count; ++n)
    sound.insert(sound.end(), {uint16_t(n & 0x7fff), uint16_t(n >> 15)});
  return sound;
}

// An unbroken signal of square sync pulses on a grey picture, drawn from the standards' timing.
// The picture in frame n is 30016 + 64 n.
struct SyncSignal {
  int width;  // 910, 909 or 1135.
  double line_samples = width;
  double zero_h = 1.4;

  int lines() const { return width == 1135 ? 625 : 525; }
  int rows() const { return (lines() + 1) / 2; }

  Samples unbroken(int frames) const {
    const bool tall = lines() == 625;
    Samples samples(std::lround(frames * lines() * line_samples));
    for (size_t j = 0; j < samples.size(); ++j) {
      const double half_lines = (static_cast<double>(j) - zero_h) / line_samples * 2 + 2 * lines();
      const auto half = static_cast<int>(half_lines);
      const double time = (half_lines - half) * 32;  // Microseconds, near enough.
      const int index = (half + (tall ? 5 : 0)) % lines() / (tall ? 5 : 6);
      const double pulse = index == 1 ? 27.2 : index < 3 ? 2.3 : half % 2 == 0 ? 4.7 : 0;
      const bool picture = index > 6 && (half % 2 == 0 ? time > 10.5 : time < 30);
      const int grey = 30016 + 64 * (half / (2 * lines()) - 1);
      samples[j] = time < pulse ? (tall ? 256 : 1024) : picture ? grey : tall ? 16384 : 15360;
    }
    return samples;
  }

  Samples tbc(int frames) const {
    const Samples signal = unbroken(frames + 1);
    Samples samples;
    for (int n = 0; n < frames; ++n) {
      const auto start = signal.begin() + std::lround(n * lines() * line_samples);
      samples.insert(samples.end(), start, start + 2L * rows() * width);
    }
    return samples;
  }
};

}  // namespace scanline::test
