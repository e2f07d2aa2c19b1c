#include "pipelines/scanline/media/files_read.h"

#include <sys/stat.h>

#include <mutex>
#include <optional>
#include <set>

namespace scanline::command {
namespace {

using Identity = std::pair<dev_t, ino_t>;

std::mutex mutex;
std::set<Identity> files;

std::optional<Identity> identity_of(const std::string& path) {
  struct stat about {};
  if (stat(path.c_str(), &about) != 0 || !S_ISREG(about.st_mode)) return std::nullopt;
  return Identity(about.st_dev, about.st_ino);
}

}  // namespace

void note_read(const std::string& path) {
  const std::lock_guard lock(mutex);
  if (const auto file = identity_of(path)) files.insert(*file);
}

bool was_read(const std::string& path) {
  const std::lock_guard lock(mutex);
  const auto file = identity_of(path);
  return file && files.contains(*file);
}

}  // namespace scanline::command
