#include "pipelines/scanline/source.h"

#include "gst/shared/handles.h"
#include "pipelines/scanline/capture_source.h"
#include "pipelines/scanline/file_source.h"
#include "pipelines/scanline/values.h"

namespace scanline::command {

std::unique_ptr<Source> open_source(const Options& options) {
  if (is_capture(options)) return std::make_unique<CaptureSource>(options);
  auto file = std::make_unique<FileSource>(options);
  if (!options.capture.given.empty()) {
    throw UsageError(options.capture.given + " is for captures, and " + in_quotes(options.input) +
                     " is not a capture");
  }
  return file;
}

Track caption_track() {
  Track track{new_parameters(), {{"title", "Closed captions"}}};
  track.parameters->codec_type = AVMEDIA_TYPE_SUBTITLE;
  track.parameters->codec_id = AV_CODEC_ID_EIA_608;
  return track;
}

std::string uri_word(const std::string& path) {
  const std::string whole = gst::take_string(g_canonicalize_filename(path.c_str(), nullptr));
  return "file://" + gst::take_string(g_uri_escape_string(whole.c_str(), "/", FALSE));
}

}  // namespace scanline::command
