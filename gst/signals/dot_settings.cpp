#include "gst/signals/dot_settings.h"

#include "common/signal/dots/dot_line.h"

namespace scanline::gst {
namespace {

CapsPtr with_widths(const std::string& widths) {
  return CapsPtr(gst_caps_from_string(("video/x-raw(ANY), width=(int)" + widths).c_str()));
}
CapsPtr widened() { return with_widths(std::to_string(kNarrowestDotSignal)); }
CapsPtr narrow() {
  return with_widths(std::string("[1, ") + std::to_string(kNarrowestDotSignal - 1) + "]");
}

CapsPtr within(GstCaps* caps, const CapsPtr& limit) {
  return CapsPtr(gst_caps_intersect_full(caps, limit.get(), GST_CAPS_INTERSECT_FIRST));
}

// `caps` in any format, and then those of them whose width is in `from` with one in `to`.
CapsPtr with_other_widths(const GstCaps* caps, const CapsPtr& from, const CapsPtr& to) {
  CapsPtr same = any_format(caps);
  const CapsPtr others =
      without_fields(within(same.get(), from).get(), {"width", "pixel-aspect-ratio"});
  return CapsPtr(gst_caps_merge(same.release(), within(others.get(), to).release()));
}

}  // namespace

CapsPtr dot_signals_for(const GstCaps* pictures) {
  return with_other_widths(pictures, narrow(), widened());
}

CapsPtr dot_pictures_for(const GstCaps* signals) {
  return with_other_widths(signals, widened(), narrow());
}

CapsPtr with_width(CapsPtr caps, const Stream& in, int width) {
  if (width == in.format.width) return caps;
  gst_caps_set_simple(caps.get(), "width", G_TYPE_INT, width, nullptr);
  int n = 1;
  int d = 1;
  if (!gst_util_fraction_multiply(in.video.par_n, in.video.par_d, in.format.width, width, &n, &d)) {
    return caps;
  }
  GstCaps* reshaped = gst_caps_copy(caps.get());
  gst_caps_set_simple(reshaped, "pixel-aspect-ratio", GST_TYPE_FRACTION, n, d, nullptr);
  gst_caps_append(reshaped, caps.release());
  return CapsPtr(reshaped);
}

CapsPtr then_any_format(CapsPtr preferred) {
  CapsPtr others = in_every_format(preferred.get());
  gst_caps_append(preferred.get(), others.release());
  return preferred;
}

}  // namespace scanline::gst
