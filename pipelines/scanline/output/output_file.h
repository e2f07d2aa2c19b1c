// A file that appears under its name only when it is complete, and replaces nothing unasked.
#pragma once

#include "pipelines/scanline/output/settings.h"

namespace scanline::command {

// Throws DataError if the output may not be written: it exists, or is one of `inputs`.
void check_output(const OutputSettings& settings, const std::vector<std::string>& inputs,
                  bool writing);

class OutputFile {
 public:
  // Standard output, pipes and devices are written directly.
  explicit OutputFile(const OutputSettings& settings);
  ~OutputFile();  // Removes what was not committed.
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  AVIOContext* io() const { return io_; }
  // Returns `status`, unless it or the file has an error.
  int checked(int status) const;
  void commit();

 private:
  std::string path_;
  std::string draft_;  // Empty if written directly.
  bool force_;
  int descriptor_ = -1;
  AVIOContext* io_ = nullptr;
};

}  // namespace scanline::command
