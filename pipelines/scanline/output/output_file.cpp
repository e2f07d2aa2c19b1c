#include "pipelines/scanline/output/output_file.h"

#include <fcntl.h>
#include <glib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <tuple>
#include <utility>

#include "pipelines/scanline/media/files_read.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kDraft = ".scanline-XXXXXX";

fs::path folder_of(const std::string& path) { return fs::absolute(path).parent_path(); }

bool taken(const std::string& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

// The file at the end need not exist.
std::string through_links(fs::path path) {
  constexpr int kMaxLinks = 40;  // As Linux's.
  std::error_code ignored;
  for (int links = 0; links < kMaxLinks && fs::is_symlink(path, ignored); ++links) {
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  return path;
}

}  // namespace

bool is_written_directly(const std::string& path) {
  std::error_code ignored;
  return path == "-" || fs::is_other(fs::status(path, ignored));
}

std::string with_suffix(const std::string& path, const std::string& suffix) {
  return fs::path(path).replace_extension().string() + suffix + fs::path(path).extension().string();
}

void check_output(const OutputSettings& settings, bool writing) {
  const bool piped = settings.path == "-";
  const std::string name = piped ? "standard output" : in_quotes(settings.path);
  const std::string path = piped ? "/dev/stdout" : settings.path;
  if (was_read(path)) {
    throw DataError(name +
                    " is the input, or part of it, and is never replaced; choose another name");
  }
  if (piped && isatty(STDOUT_FILENO) != 0 && writing) {
    throw DataError("standard output is a terminal; name a file, or pipe it to a program");
  }
  if (is_written_directly(settings.path)) return;
  std::error_code failure;
  if (fs::is_directory(path, failure)) throw DataError(name + " is a folder; name a file in it");
  if (taken(path) && !settings.force) throw DataError(name + " exists; --force replaces it");
  if (failure && failure != std::errc::no_such_file_or_directory) {
    check(AVERROR(failure.value()), "cannot write " + name);
  }
  if (path.empty() || access(folder_of(through_links(path)).c_str(), W_OK) != 0) {
    check(AVERROR(path.empty() ? ENOENT : errno), "cannot write " + name);
  }
}

// A draft is locked for as long as its program lives.
void remove_abandoned_drafts(const std::string& folder) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (name.size() != kDraft.size() || !name.starts_with(kDraft.substr(0, kDraft.find('X'))))
      continue;
    const int descriptor =
        open(entry.path().c_str(), O_WRONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (descriptor < 0) continue;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) fs::remove(entry.path(), ignored);
    ::close(descriptor);
  }
}

OutputFile::OutputFile(const OutputSettings& settings)
    : settings_(settings), place_(through_links(settings.path)) {
  std::string url = settings.path == "-" ? "pipe:1" : "file:" + settings.path;
  if (!is_written_directly(settings.path)) {
    std::string draft = folder_of(place_) / kDraft;
    // What replaces a private file is private from the start.
    descriptor_ = g_mkstemp_full(draft.data(), O_WRONLY | O_CLOEXEC, taken(place_) ? 0600 : 0666);
    if (descriptor_ < 0) checked(AVERROR(errno));
    flock(descriptor_, LOCK_EX | LOCK_NB);
    draft_ = draft;
    url = "file:" + draft_;
  }
  const int status = avio_open(&io_, url.c_str(), AVIO_FLAG_WRITE);
  if (status < 0 && !draft_.empty()) unlink(draft_.c_str());
  checked(status);
}

OutputFile::~OutputFile() {
  avio_closep(&io_);
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

int OutputFile::checked(int status) const {
  if (io_ != nullptr && io_->error < 0) status = io_->error;
  if (status >= 0) return status;
  return check(status, "cannot write " + (settings_.path == "-" ? "to standard output"
                                                                : in_quotes(settings_.path)));
}

// It gets its name, and an old file goes, only when it is safely on the disk.
void OutputFile::close() {
  if (io_ == nullptr) return;
  avio_flush(io_);
  checked(0);
  checked(avio_closep(&io_));
  if (descriptor_ >= 0 && fsync(descriptor_) != 0 && errno != EINVAL) checked(AVERROR(errno));
}

std::string OutputFile::partial_name() const {
  std::string name = with_suffix(place_, ".partial");
  for (int n = 2; taken(name); ++n) name = with_suffix(place_, ".partial-" + std::to_string(n));
  return name;
}

std::string OutputFile::commit(bool partial) {
  close();
  if (draft_.empty()) return settings_.path;
  if (struct stat old{}; stat(place_.c_str(), &old) == 0) {
    // Only root may give a file away, and anyone else may still keep its group.
    if (fchown(descriptor_, old.st_uid, old.st_gid) != 0)
      std::ignore = fchown(descriptor_, -1, old.st_gid);
    fchmod(descriptor_, old.st_mode & 0777);
  }
  const bool aside = partial && (settings_.never_partial || taken(place_));
  const std::string name = aside ? partial_name() : place_;
  const std::string draft = std::exchange(draft_, "");
  // Either may have come about while the work went on.
  const bool refused = (!settings_.force && taken(name)) || was_read(name);
  if (refused || std::rename(draft.c_str(), name.c_str()) != 0) {
    const int cause = refused ? EEXIST : errno;
    const std::string spare = partial_name();
    const bool moved = std::rename(draft.c_str(), spare.c_str()) == 0;
    check(AVERROR(cause), "the result is in " + in_quotes(moved ? spare : draft) +
                              ", as it cannot be named " + in_quotes(name));
  }
  return aside ? name : settings_.path;
}

void write_whole(const OutputSettings& settings, std::span<const uint8_t> bytes) {
  OutputFile file(settings);
  avio_write(file.io(), bytes.data(), static_cast<int>(bytes.size()));
  file.commit();
}

}  // namespace scanline::command
