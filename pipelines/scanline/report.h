// What became of each file: --report.
#pragma once

#include <array>

#include "gst/chain/findings.h"
#include "pipelines/scanline/media/notices.h"

namespace scanline::command {

struct Outcome {
  enum class Status { kDone, kSkipped, kFailed };

  std::string input;
  std::string output;
  int title = 0;  // Of a DVD, if one was named.
  Status status = Status::kFailed;
  std::string error;

  std::string found;
  std::map<std::string, chain::Reading> readings;
  std::vector<std::string> done;
  std::vector<std::string> assumed;
  Time start = 0;  // Of the output, on the input's clock.
  Time duration = 0;
  int64_t frames = 0;
  std::optional<bool> verified;
  std::string pictures_md5;
  Notices::Record record;
};

class Report {
 public:
  // With no path it only counts. Throws DataError if the file is not one that a report may replace.
  explicit Report(std::string path);

  // Throws DataError if the report would replace a file that is read, or this output.
  void check_apart(const std::string& output) const;
  void add(Outcome outcome);
  void save() const;
  int count(Outcome::Status status) const { return counts_[static_cast<int>(status)]; }

 private:
  std::string path_;
  std::vector<Outcome> outcomes_;
  std::array<int, 3> counts_{};
};

}  // namespace scanline::command
