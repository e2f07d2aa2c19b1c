// Bytes in and out. Failures throw DataError with the file's name and the system's reason.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace scanline {

// "'name': text", the form of every message about a file.
std::string about_file(const std::string& name, const std::string& text);
bool is_regular_file(const std::string& path);
// Whether two paths lead to one file, or would if it were made.
bool same_file(const std::string& a, const std::string& b);
void remove_file(const std::string& path);  // One that is absent is no failure.

class ByteSource {
 public:
  virtual ~ByteSource() = default;
  // Returns how many bytes it read, which is short only where the data ends.
  virtual size_t read(uint64_t offset, std::span<std::byte> out) = 0;
};

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::span<const std::byte> bytes) : bytes_(bytes) {}
  size_t read(uint64_t offset, std::span<std::byte> out) override;

 private:
  std::span<const std::byte> bytes_;
};

class File final : public ByteSource {
 public:
  enum class Access { kRead, kReplace };

  File(std::string path, Access access);
  ~File() override;
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  const std::string& path() const { return path_; }
  uint64_t size() const;
  size_t read(uint64_t offset, std::span<std::byte> out) override;

  void write(std::span<const std::byte> bytes);  // Goes on from the last, so pipes work too.
  void seek(uint64_t offset);
  void truncate(uint64_t size);
  void sync();  // Some file systems report a full disk only here.

 private:
  [[noreturn]] void fail(const char* action) const;

  std::string path_;
  int descriptor_;
};

}  // namespace scanline
