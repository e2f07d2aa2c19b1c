// Opens and plays a capture that has no sidecar. The input's length picks the settings.
#include "common/signal/capture/capture.h"
#include "tests/fuzz/exercise.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace scanline;
  fuzz::RunSource source(data, size);
  CaptureRequest request{.options = {.reverse_fields = size % 2 == 1},
                         .warn = [](const std::string&) {}};
  if (size % 5 < 4) request.system = static_cast<System>(size % 5);
  try {
    Capture capture(source, request);
    const PictureBuffer frame(capture.format().picture_format());
    capture.read_frame(0, frame.view());
    capture.read_frame(capture.count_frames(fuzz::RunSource::kBytes) - 1, frame.view());
  } catch (const DataError&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer.
  }
  return 0;
}
