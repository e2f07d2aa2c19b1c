#include <unistd.h>

#include <filesystem>

#include "tests/fuzz/exercise.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace scanline;
  const std::string path =
      std::filesystem::temp_directory_path() / ("scanline-fuzz-" + std::to_string(getpid()));
  File(path, File::Access::kReplace).write(std::as_bytes(std::span(data, size)));
  fuzz::exercise(read_sqlite_sidecar(path));
  remove_file(path);
  return 0;
}
