// The command line, as the settings of each part.
#pragma once

#include "gst/chain/wishes.h"
#include "pipelines/scanline/input/settings.h"
#include "pipelines/scanline/media/notices.h"
#include "pipelines/scanline/output/settings.h"
#include "pipelines/scanline/sound/settings.h"

namespace scanline::command {

enum class Verb { kRestore, kPreview, kInspect, kExport, kStill };

struct Options {
  Verb verb = Verb::kRestore;
  InputSettings input;
  chain::Wishes wishes;
  SoundSettings sound;
  OutputSettings output;

  std::optional<Time> at;
  std::optional<Time> from;
  Time to = kForever;

  bool trim = false;
  bool split = false;
  std::string report;

  bool json = false;
  bool dry_run = false;
  Notices::Settings messages;

  // As typed. They bear on one another, and become wishes once all are read.
  std::optional<double> denoise;
  std::optional<bool> sharpen;
  std::optional<std::string> repair;
};

// Gives nothing if it has printed the help or the version. Throws UsageError.
std::optional<Options> parse_options(const std::vector<std::string>& words);

}  // namespace scanline::command
