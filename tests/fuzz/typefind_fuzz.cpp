#include "common/signal/capture/probe.h"
#include "tests/fuzz/exercise.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  scanline::fuzz::RunSource source(data, size);
  scanline::starts_with_field_sync(source);
  // Whatever the typefinder claims must have a format that the demuxer can use.
  if (const auto signal = scanline::detect_signal(source)) signal->format.validate();
  return 0;
}
