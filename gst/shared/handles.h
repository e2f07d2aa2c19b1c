// Owning pointers to GStreamer's reference-counted types.
#pragma once

#include <gst/gst.h>

#include <memory>
#include <string>

namespace scanline::gst {

struct MiniObjectUnref {
  void operator()(void* object) const { gst_mini_object_unref(GST_MINI_OBJECT_CAST(object)); }
};
struct ObjectUnref {
  void operator()(void* object) const { gst_object_unref(object); }
};

using BufferPtr = std::unique_ptr<GstBuffer, MiniObjectUnref>;
using CapsPtr = std::unique_ptr<GstCaps, MiniObjectUnref>;
using EventPtr = std::unique_ptr<GstEvent, MiniObjectUnref>;
using MessagePtr = std::unique_ptr<GstMessage, MiniObjectUnref>;
using QueryPtr = std::unique_ptr<GstQuery, MiniObjectUnref>;
template <class T>
using ObjectPtr = std::unique_ptr<T, ObjectUnref>;

// Takes over a string that GLib allocated. Null gives an empty one.
inline std::string take_string(gchar* text) {
  const std::unique_ptr<gchar, decltype(&g_free)> owner(text, g_free);
  return text != nullptr ? text : "";
}

}  // namespace scanline::gst
