// The command line.
#pragma once

#include <optional>

#include "pipelines/scanline/av.h"
#include "pipelines/scanline/capture_options.h"

namespace scanline::command {

// A wrong call: status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Verb { kInspect, kRestore, kExport, kStill };
enum class ScanChoice { kAuto, kProgressive, kTopFirst, kBottomFirst, kFilm, kInterlaced };

struct Crop {
  int width = 0;
  int height = 0;
  int left = 0;
  int top = 0;
};

struct OutsideSound {
  std::string path;
  Time delay = 0;
};

struct Options {
  Verb verb = Verb::kRestore;
  std::string input;
  std::string output;

  ScanChoice scan = ScanChoice::kAuto;
  bool field_rate = false;
  bool fast = false;
  std::string method;
  std::optional<double> denoise;  // A strength; none is the verb's default.
  bool sharpen = false;

  std::string profile;
  std::string container;
  AVPixelFormat pixel_format = AV_PIX_FMT_NONE;
  std::optional<Time> from;  // Also --at.
  Time to = kForever;
  std::vector<OutsideSound> sounds;
  std::optional<int> programme;
  std::optional<AVRational> aspect;
  std::optional<Crop> crop;
  CaptureSettings capture;

  bool json = false;
  bool dry_run = false;
  bool force = false;
  bool progress = false;
  bool quiet = false;
  bool verbose = false;
};

// Gives nothing if it has printed the help or the version. Throws UsageError.
std::optional<Options> parse_options(const std::vector<std::string>& words);

}  // namespace scanline::command
