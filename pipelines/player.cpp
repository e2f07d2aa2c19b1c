// A small player: playbin with the plugin as its video filter.
#include <gst/gst.h>
#include <gst/video/navigation.h>

#include <string_view>

namespace {

constexpr const char* kUsage =
    "Usage: scanline-player FILE\n"
    "Keys: o original, b next quality, f freeze, q quit\n";
constexpr guint kBuiltInDeinterlacer = 1 << 9;  // GST_PLAY_FLAG_DEINTERLACE, which no header has.

// Moves a property to its next value: the other one, or the next of `count`.
void cycle(GstElement* filter, const char* element, const char* property, int count) {
  GstElement* target = gst_bin_get_by_name(GST_BIN(filter), element);
  int value = 0;
  g_object_get(target, property, &value, nullptr);
  g_object_set(target, property, (value + 1) % count, nullptr);
  g_print("%s %s=%d\n", element, property, (value + 1) % count);
  gst_object_unref(target);
}

// False when it is time to stop.
bool on_key(GstElement* filter, std::string_view key) {
  if (key == "o") cycle(filter, "autorestore", "show-original", 2);
  if (key == "b") cycle(filter, "autorestore", "quality", 3);
  if (key == "f") cycle(filter, "stillgroup", "freeze", 2);
  return key != "q";
}

// Video sinks post the keys that no element upstream has used.
bool on_element_message(GstElement* filter, GstMessage* message) {
  GstEvent* event = nullptr;
  if (gst_navigation_message_get_type(message) != GST_NAVIGATION_MESSAGE_EVENT ||
      !gst_navigation_message_parse_event(message, &event)) {
    return true;
  }
  const char* key = nullptr;
  const bool pressed = gst_navigation_event_get_type(event) == GST_NAVIGATION_EVENT_KEY_PRESS &&
                       gst_navigation_event_parse_key_event(event, &key);
  const bool go_on = !pressed || on_key(filter, key);
  gst_event_unref(event);
  return go_on;
}

int report(GError* error) {
  g_printerr("%s\n", error->message);
  g_error_free(error);
  return 1;
}

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  if (argc != 2 || std::string_view(argv[1]) == "--help") {
    g_print("%s", kUsage);
    return argc == 2 ? 0 : 2;
  }
  // stillgroup comes last, so that it costs nothing until it freezes.
  GError* error = nullptr;
  GstElement* filter = gst_parse_bin_from_description(
      "autorestore name=autorestore ! stillgroup name=stillgroup", TRUE, &error);
  gchar* uri = error == nullptr ? gst_filename_to_uri(argv[1], &error) : nullptr;
  if (error != nullptr) return report(error);

  GstElement* playbin = gst_element_factory_make("playbin", nullptr);
  guint flags = 0;
  g_object_get(playbin, "flags", &flags, nullptr);
  g_object_set(playbin, "uri", uri, "video-filter", filter, "flags", flags & ~kBuiltInDeinterlacer,
               nullptr);
  g_free(uri);
  gst_element_set_state(playbin, GST_STATE_PLAYING);

  for (bool playing = true; playing;) {
    GstMessage* message = gst_bus_timed_pop_filtered(
        GST_ELEMENT_BUS(playbin), GST_CLOCK_TIME_NONE,
        GstMessageType(GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_ELEMENT));
    if (message->type == GST_MESSAGE_ERROR) gst_message_parse_error(message, &error, nullptr);
    playing = message->type == GST_MESSAGE_ELEMENT && on_element_message(filter, message);
    gst_message_unref(message);
  }
  gst_element_set_state(playbin, GST_STATE_NULL);
  gst_object_unref(playbin);
  return error != nullptr ? report(error) : 0;
}
