#include "gst/signals/format_choice.h"

#include <algorithm>
#include <tuple>
#include <vector>

namespace scanline::gst {
namespace {

using Formats = std::vector<const GstVideoFormatInfo*>;

Formats formats_of(const GstStructure* fields) {
  Formats formats;
  const auto add = [&](const GValue* name) {
    if (!G_VALUE_HOLDS_STRING(name)) return;
    formats.push_back(
        gst_video_format_get_info(gst_video_format_from_string(g_value_get_string(name))));
  };
  const GValue* names = gst_structure_get_value(fields, "format");
  if (!GST_VALUE_HOLDS_LIST(names)) add(names);
  for (guint i = 0; GST_VALUE_HOLDS_LIST(names) && i < gst_value_list_get_size(names); ++i) {
    add(gst_value_list_get_value(names, i));
  }
  return formats;
}

// A converter lists first what would pass through it, and then every format. This is the first
// part, or nothing if there is no converter or nothing beyond it cares.
Formats wanted_past_converter(const GstCaps* peer) {
  const CapsPtr ours(gst_caps_from_string(picture_template().c_str()));
  const Formats every = formats_of(gst_caps_get_structure(ours.get(), 0));
  Formats wanted;
  for (guint i = 0; i < gst_caps_get_size(peer); ++i) {
    const GstStructure* fields = gst_caps_get_structure(peer, i);
    if (!gst_structure_has_name(fields, "video/x-raw") ||
        !gst_caps_features_is_equal(gst_caps_get_features(peer, i),
                                    GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY)) {
      continue;
    }
    if (!gst_structure_has_field(fields, "format")) return wanted;
    const Formats formats = formats_of(fields);
    const auto listed = [&](const auto* one) { return std::ranges::count(formats, one) > 0; };
    if (std::ranges::all_of(every, listed)) return wanted;
    wanted.insert(wanted.end(), formats.begin(), formats.end());
  }
  return {};
}

// By how little of a decoded picture it loses.
auto worth(const GstVideoFormatInfo* format) {
  return std::tuple(!GST_VIDEO_FORMAT_INFO_IS_GRAY(format), format->depth[0] > 8,
                    GST_VIDEO_FORMAT_INFO_IS_YUV(format), !GST_VIDEO_FORMAT_INFO_HAS_ALPHA(format),
                    -static_cast<int>(format->w_sub[1] + format->h_sub[1]), format->depth[0],
                    GST_VIDEO_FORMAT_INFO_IS_LE(format));
}

}  // namespace

CapsPtr FormatChoice::narrow(CapsPtr choices) const {
  const ObjectPtr<GstPad> source(gst_element_get_static_pad(decoder_, "src"));
  const CapsPtr peer(gst_pad_peer_query_caps(source.get(), nullptr));
  const Formats wanted = wanted_past_converter(peer.get());
  if (wanted.empty()) return choices;
  const GstVideoFormatInfo* best = std::ranges::max(wanted, {}, worth);
  if (best->depth[0] <= 8) return choices;
  for (const char* name : {best->name, "Y444_16LE"}) {
    const CapsPtr only(gst_caps_new_simple("video/x-raw", "format", G_TYPE_STRING, name, nullptr));
    gst_caps_set_features(only.get(), 0, gst_caps_features_new_any());
    CapsPtr cut(gst_caps_intersect_full(choices.get(), only.get(), GST_CAPS_INTERSECT_FIRST));
    if (gst_caps_can_intersect(cut.get(), peer.get())) return cut;
  }
  return choices;
}

void FormatChoice::await_links(const Stream& out) {
  if (awaited_.get() == out.caps.get()) return;
  awaited_.reset(gst_caps_ref(out.caps.get()));
  const ObjectPtr<GstPad> source(gst_element_get_static_pad(decoder_, "src"));
  const QueryPtr query(gst_query_new_allocation(out.caps.get(), FALSE));
  gst_pad_peer_query(source.get(), query.get());
}

}  // namespace scanline::gst
