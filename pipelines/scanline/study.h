// An input, and all that is learnt of it before anything is written.
#pragma once

#include "pipelines/scanline/options.h"
#include "pipelines/scanline/survey/survey.h"

namespace scanline::command {

class Study {
 public:
  // Only opens it. Throws as open_source() does.
  Study(const Options& options, Notices& notices);

  // A `thorough` look also reads through the sound.
  void look(bool thorough);
  // What was found, and what will be done to make this of it.
  void tell(const std::string& result) const;

  const Options& options;
  Notices& notices;
  Notices silent{{.quiet = true}};  // For the readings that are not the real one.
  const std::unique_ptr<Source> source;
  const Contents& contents;
  Findings findings;
  chain::Plan plan;
  std::optional<Time> from;  // As asked for, less any blank tape.
  Time to;

 private:
  std::optional<std::map<int, SoundFindings>> listen();
  void trim();

  std::vector<std::string> trimmed_;
};

}  // namespace scanline::command
