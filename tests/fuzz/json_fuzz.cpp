#include "tests/fuzz/exercise.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  scanline::MemorySource source(std::as_bytes(std::span(data, size)));
  scanline::fuzz::exercise(scanline::read_json_sidecar(source));
  return 0;
}
