#include "pipelines/scanline/source.h"

#include "pipelines/scanline/file_source.h"

namespace scanline::command {

std::unique_ptr<Source> open_source(const Options& options) {
  return std::make_unique<FileSource>(options);
}

}  // namespace scanline::command
