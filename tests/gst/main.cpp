#include <gst/gst.h>
#include <gtest/gtest.h>

#include <iostream>

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  gst_init(&argc, &argv);
  g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  // By name, since the registry's scanner cannot load a plugin built with a sanitizer.
  GError* error = nullptr;
  GstPlugin* plugin = gst_plugin_load_file(SCANLINE_PLUGIN, &error);
  if (plugin == nullptr) {
    std::cerr << error->message << '\n';
    return 1;
  }
  gst_object_unref(plugin);
  return RUN_ALL_TESTS();
}
