#include <cstring>

#include "common/signal/capture/probe.h"
#include "gst/elements.h"
#include "gst/tbcdemux/demux.h"

namespace scanline::gst {
namespace {

class PeekSource final : public ByteSource {
 public:
  explicit PeekSource(GstTypeFind* find) : find_(find) {}

  size_t read(uint64_t offset, std::span<std::byte> out) override {
    const guint8* bytes = gst_type_find_peek(find_, static_cast<gint64>(offset), out.size());
    if (bytes == nullptr) return 0;
    std::memcpy(out.data(), bytes, out.size());
    return out.size();
  }

 private:
  GstTypeFind* find_;
};

// A pipe is typed as soon as any typefinder answers, so there is no waiting for more of it.
// GStreamer 1.22 gives a pipe no length, and 1.26 the length of what has come.
bool is_short(GstTypeFind* find) { return gst_type_find_peek(find, 0, kProbeBytes) == nullptr; }

// Stock typefinders take some captures for H.264 or MPEG audio, and from 1.26 are certain that some
// are AV1. So sync is answered as certain. Containers with a true signature have a higher rank, and
// end the search before this runs.
void find_capture(GstTypeFind* find, gpointer /*data*/) {
  try {
    PeekSource source(find);
    const bool brief = is_short(find);
    if (detect_signal(source) || (brief && starts_with_field_sync(source))) {
      gst_type_find_suggest_empty_simple(find, GST_TYPE_FIND_MAXIMUM, kCaptureMediaType);
    } else if ((!brief || gst_type_find_get_length(find) > 0) && is_separate_colour(source)) {
      gst_type_find_suggest_empty_simple(find, GST_TYPE_FIND_LIKELY, kCaptureMediaType);
    }
  } catch (const std::exception& error) {
    GST_WARNING("Cannot look for sync: %s", error.what());
  }
}

}  // namespace

bool register_capture_typefinder(GstPlugin* plugin) {
  const CapsPtr caps(gst_caps_new_empty_simple(kCaptureMediaType));
  return gst_type_find_register(plugin, kCaptureMediaType, GST_RANK_SECONDARY, find_capture,
                                "tbc,tbcy,tbcc,cvbs,cvbsy,cvbsc", caps.get(), nullptr,
                                nullptr) != FALSE;
}

}  // namespace scanline::gst
