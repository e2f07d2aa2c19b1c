#include "gst/shared/properties.h"

namespace scanline::gst {

GType enum_type(const char* name, std::vector<GEnumValue> values) {
  if (const GType known = g_type_from_name(name)) return known;
  values.push_back({});
  // GLib keeps the array for the life of the process.
  const gpointer kept = g_memdup2(values.data(), values.size() * sizeof(GEnumValue));
  return g_enum_register_static(name, static_cast<GEnumValue*>(kept));
}

}  // namespace scanline::gst
