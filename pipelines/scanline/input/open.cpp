#include "pipelines/scanline/input/source.h"

#include "pipelines/scanline/input/capture_source.h"
#include "pipelines/scanline/input/file_source.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {

std::unique_ptr<Source> open_source(const InputSettings& settings) {
  if (is_capture(settings)) return std::make_unique<CaptureSource>(settings);
  auto file = std::make_unique<FileSource>(settings);
  if (!settings.capture.given.empty()) {
    throw UsageError(settings.capture.given + " is for captures, and " + in_quotes(settings.path) +
                     " is not a capture");
  }
  return file;
}

}  // namespace scanline::command
