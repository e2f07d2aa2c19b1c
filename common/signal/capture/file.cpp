#include "common/signal/capture/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "common/base/errors.h"

namespace scanline {
namespace {

static_assert(sizeof(off_t) == 8, "Captures pass 4 GiB");

[[noreturn]] void throw_system_error(const std::string& path, const char* action) {
  const std::string reason = std::generic_category().message(errno);
  throw DataError(about_file(path, std::string("cannot ") + action + ": " + reason));
}

}  // namespace

std::string about_file(const std::string& name, const std::string& text) {
  return "'" + name + "': " + text;
}

bool is_regular_file(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
}

bool same_file(const std::string& a, const std::string& b) {
  if (a.empty() || b.empty()) return false;
  std::error_code error;
  if (std::filesystem::equivalent(a, b, error)) return true;
  const auto whole = [&](const std::string& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  };
  const std::filesystem::path first = whole(a);
  return !first.empty() && first == whole(b);
}

void remove_file(const std::string& path) {
  if (unlink(path.c_str()) != 0 && errno != ENOENT && errno != ENAMETOOLONG) {
    throw_system_error(path, "remove it");
  }
}

size_t MemorySource::read(uint64_t offset, std::span<std::byte> out) {
  if (offset >= bytes_.size()) return 0;
  const size_t count = std::min<uint64_t>(out.size(), bytes_.size() - offset);
  std::copy_n(bytes_.data() + offset, count, out.data());
  return count;
}

File::File(std::string path, Access access)
    : path_(std::move(path)),
      descriptor_(open(
          path_.c_str(),
          O_CLOEXEC | (access == Access::kRead ? O_RDONLY : O_WRONLY | O_CREAT | O_TRUNC), 0666)) {
  if (descriptor_ < 0) fail("open it");
}

File::~File() { close(descriptor_); }

void File::fail(const char* action) const { throw_system_error(path_, action); }

uint64_t File::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) fail("read it");
  return status.st_size;
}

size_t File::read(uint64_t offset, std::span<std::byte> out) {
  size_t done = 0;
  while (done < out.size()) {
    const ssize_t count = pread(descriptor_, out.data() + done, out.size() - done, offset + done);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail("read it");
    done += std::max<ssize_t>(count, 0);
  }
  return done;
}

void File::write(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail("write to it");
    bytes = bytes.subspan(std::max<ssize_t>(count, 0));
  }
}

void File::seek(uint64_t offset) {
  if (lseek(descriptor_, offset, SEEK_SET) < 0) fail("write to it");
}

void File::truncate(uint64_t size) {
  if (ftruncate(descriptor_, size) != 0) fail("write to it");
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL && errno != EROFS) fail("write to it");
}

}  // namespace scanline
