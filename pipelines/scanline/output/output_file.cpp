#include "pipelines/scanline/output/output_file.h"

#include <fcntl.h>
#include <glib.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const std::string& path) { return fs::absolute(path).parent_path(); }

}  // namespace

void check_output(const OutputSettings& settings, const std::vector<std::string>& inputs,
                  bool writing) {
  const bool piped = settings.path == "-";
  const std::string name = piped ? "standard output" : in_quotes(settings.path);
  const std::string path = piped ? "/dev/stdout" : settings.path;
  std::error_code ignored;
  for (const std::string& input : inputs) {
    if (fs::is_regular_file(path, ignored) && fs::equivalent(path, input, ignored)) {
      throw DataError(name + " is the input, which is never replaced");
    }
  }
  if (piped && isatty(STDOUT_FILENO) != 0 && writing)
    throw DataError("standard output is a terminal");
  if (piped || fs::is_other(fs::status(path, ignored))) return;
  if (fs::is_directory(path, ignored)) throw DataError(name + " is a folder");
  if (fs::exists(fs::symlink_status(path, ignored)) && !settings.force) {
    throw DataError(name + " exists; --force replaces it");
  }
  if (ignored && ignored != std::errc::no_such_file_or_directory)
    check(AVERROR(ignored.value()), "cannot write " + name);
  if (path.empty() || access(folder_of(path).c_str(), W_OK) != 0) {
    check(AVERROR(path.empty() ? ENOENT : errno), "cannot write " + name);
  }
}

OutputFile::OutputFile(const OutputSettings& settings)
    : path_(settings.path), force_(settings.force) {
  std::string url = path_ == "-" ? "pipe:1" : "file:" + path_;
  std::error_code ignored;
  if (path_ != "-" && !fs::is_other(fs::status(path_, ignored))) {
    std::string draft = folder_of(path_) / ".scanline-XXXXXX";
    descriptor_ = g_mkstemp_full(draft.data(), O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor_ < 0) checked(AVERROR(errno));
    draft_ = draft;
    url = "file:" + draft_;
  }
  const int status = avio_open(&io_, url.c_str(), AVIO_FLAG_WRITE);
  if (status < 0 && !draft_.empty()) unlink(draft_.c_str());
  checked(status);
}

OutputFile::~OutputFile() {
  avio_closep(&io_);
  if (descriptor_ >= 0) close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

int OutputFile::checked(int status) const {
  if (io_ != nullptr && io_->error < 0) status = io_->error;
  if (status >= 0) return status;
  return check(status, "cannot write " + (path_ == "-" ? "to standard output" : in_quotes(path_)));
}

void OutputFile::commit() {
  avio_flush(io_);
  checked(0);
  checked(avio_closep(&io_));
  if (draft_.empty()) return;
  // An old file goes only when the new one is safely on the disk.
  std::error_code ignored;
  if (force_ && fs::exists(path_, ignored) && fsync(descriptor_) != 0 && errno != EINVAL)
    checked(AVERROR(errno));
  const std::string draft = std::exchange(draft_, "");
  const bool taken = !force_ && fs::exists(fs::symlink_status(path_, ignored));
  if (taken || std::rename(draft.c_str(), path_.c_str()) != 0) {
    check(AVERROR(taken ? EEXIST : errno),
          "the result is in " + in_quotes(draft) + ", as it cannot be named " + in_quotes(path_));
  }
}

}  // namespace scanline::command
