// A file that appears under its name only when it is complete, and replaces nothing unasked.
#pragma once

#include "pipelines/scanline/output/settings.h"

namespace scanline::command {

// Throws DataError if the output may not be written: it exists, or has been read.
void check_output(const OutputSettings& settings, bool writing);
// Standard output, pipes and devices.
bool is_written_directly(const std::string& path);
// NAME.EXT with something before its ending.
std::string with_suffix(const std::string& path, const std::string& suffix);
// Removes the drafts in a folder whose programs were killed.
void remove_abandoned_drafts(const std::string& folder);

class OutputFile {
 public:
  explicit OutputFile(const OutputSettings& settings);
  ~OutputFile();  // Removes what was not committed.
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  AVIOContext* io() const { return io_; }
  const std::string& draft() const { return draft_; }  // Empty if it is written directly.
  // Returns `status`, unless it or the file has an error.
  int checked(int status) const;
  void close();
  // Gives the name that it has now. A `partial` file never takes the place of another.
  std::string commit(bool partial = false);

 private:
  std::string partial_name() const;

  OutputSettings settings_;
  std::string place_;  // Where the name leads, through any links.
  std::string draft_;
  int descriptor_ = -1;
  AVIOContext* io_ = nullptr;
};

void write_whole(const OutputSettings& settings, std::span<const uint8_t> bytes);

}  // namespace scanline::command
