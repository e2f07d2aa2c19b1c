#include "gst/signals/signal_caps.h"

#include "common/base/errors.h"

namespace scanline::gst {
namespace {

constexpr const char* kPrefix = "scanline-";

std::string field_name(const GParamSpec* spec) { return std::string(kPrefix) + spec->name; }

CapsPtr without_format(const GstCaps* caps) {
  return without_fields(caps, {"format", "colorimetry", "chroma-site"});
}

std::string size_text(int width, int height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

}  // namespace

std::string signal_template() { return picture_template("GRAY16_LE"); }

CapsPtr any_format(const GstCaps* caps) {
  CapsPtr result = without_format(caps);
  const GstStructureFilterMapFunc keep = [](GQuark name, GValue*, gpointer) -> gboolean {
    return !g_str_has_prefix(g_quark_to_string(name), kPrefix);
  };
  for (guint i = 0; i < gst_caps_get_size(result.get()); ++i) {
    gst_structure_filter_and_map_in_place(gst_caps_get_structure(result.get(), i), keep, nullptr);
  }
  return result;
}

CapsPtr as_signal(const Stream& picture) {
  CapsPtr caps = without_format(picture.caps.get());
  gst_caps_set_simple(caps.get(), "format", G_TYPE_STRING, "GRAY16_LE", nullptr);
  return caps;
}

CapsPtr in_every_format(const GstCaps* signal) {
  const std::string first = "Y444, ";
  std::string formats = picture_formats();
  formats.erase(formats.find(first), first.size()).insert(1, first);
  const CapsPtr list(gst_caps_from_string(("video/x-raw, format=(string)" + formats).c_str()));
  CapsPtr caps = without_format(signal);
  gst_caps_set_value(caps.get(), "format",
                     gst_structure_get_value(gst_caps_get_structure(list.get(), 0), "format"));
  return caps;
}

int sender_width(const Stream& signal) {
  int width = 0;
  gst_structure_get_int(signal.fields(), kSenderWidth, &width);
  return width > 0 ? width : signal.format.width;
}

void SizeWatch::check(const Element& receiver, const Stream& signal, int made_width) {
  if (checked_.get() == signal.caps.get()) return;
  checked_.reset(gst_caps_ref(signal.caps.get()));
  int made_height = signal.format.height;
  gst_structure_get_int(signal.fields(), kSenderHeight, &made_height);
  if (made_width == signal.format.width && made_height == signal.format.height) return;
  receiver.warn("The signal's size has changed from " + size_text(made_width, made_height) +
                " to " + size_text(signal.format.width, signal.format.height) +
                ", so its colours will be wrong: scale or crop after the receiver");
}

namespace detail {

// Enumerations go as their nicks, so that caps can be typed in, and saved without our types.
void write_field(GstStructure* fields, const GParamSpec* spec, ValueUser get) {
  Value own(spec->value_type);
  get(&own.value);
  const std::string name = field_name(spec);
  if (G_IS_PARAM_SPEC_ENUM(spec)) {
    const GEnumValue* choice =
        g_enum_get_value(G_PARAM_SPEC_ENUM(spec)->enum_class, g_value_get_enum(&own.value));
    gst_structure_set(fields, name.c_str(), G_TYPE_STRING, choice->value_nick, nullptr);
  } else if (G_VALUE_HOLDS_STRING(&own.value) && g_value_get_string(&own.value) == nullptr) {
    remove_field(fields, spec);
  } else {
    gst_structure_set_value(fields, name.c_str(), &own.value);
  }
}

void read_field(const GstStructure* fields, GParamSpec* spec, ValueUser set) {
  const GValue* given = gst_structure_get_value(fields, field_name(spec).c_str());
  if (given == nullptr) return;
  Value own(spec->value_type);
  const char* text = G_VALUE_HOLDS_STRING(given) ? g_value_get_string(given) : nullptr;
  const bool read = text != nullptr && !G_VALUE_HOLDS_STRING(&own.value)
                        ? gst_value_deserialize(&own.value, text)
                        : g_value_transform(given, &own.value);
  if (!read || g_param_value_validate(spec, &own.value)) {
    throw DataError("The caps field " + field_name(spec) + " is " +
                    take_string(gst_value_serialize(given)) + ", which the property '" +
                    spec->name + "' does not allow");
  }
  set(&own.value);
}

void remove_field(GstStructure* fields, const GParamSpec* spec) {
  gst_structure_remove_field(fields, field_name(spec).c_str());
}

}  // namespace detail
}  // namespace scanline::gst
