#include "gst/shared/element.h"

#include <list>
#include <span>

#include "common/base/errors.h"

GST_DEBUG_CATEGORY(scanline_debug);

namespace scanline::gst {
namespace {

GQuark element_quark() {
  static const GQuark kQuark = g_quark_from_static_string("scanline-element");
  return kQuark;
}

GstStateChangeReturn change_state(GstElement* element, GstStateChange transition) {
  auto* parent = GST_ELEMENT_CLASS(g_type_class_peek_parent(GST_ELEMENT_GET_CLASS(element)));
  const GstStateChangeReturn result = parent->change_state(element, transition);
  if (transition != GST_STATE_CHANGE_PAUSED_TO_READY) return result;
  Element& self = Element::of(element);
  return self.guard(GST_STATE_CHANGE_FAILURE, [&] { return self.stopped(), result; });
}

}  // namespace

Element::Element(GstElement* element) : element_(element) {
  g_object_set_qdata_full(G_OBJECT(element), element_quark(), this,
                          [](gpointer self) { delete static_cast<Element*>(self); });
}

Element* Element::find(gpointer element) {
  return static_cast<Element*>(g_object_get_qdata(G_OBJECT(element), element_quark()));
}

void Element::warn(const std::string& text) const {
  GST_ELEMENT_WARNING(element_, STREAM, FORMAT, ("%s", text.c_str()), (nullptr));
}

GstDebugCategory* Element::category() const {
  return static_cast<GstDebugCategory*>(g_type_get_qdata(G_OBJECT_TYPE(element_), element_quark()));
}

bool Element::logs(GstDebugLevel level) const {
  return level <= _gst_debug_min && level <= gst_debug_category_get_threshold(category());
}

void Element::log(GstDebugLevel level, const std::string& text) const {
  GST_CAT_LEVEL_LOG(category(), level, element_, "%s", text.c_str());
}

std::string Element::changed_properties() const {
  std::string text;
  guint count = 0;
  const std::unique_ptr<GParamSpec*, decltype(&g_free)> specs(
      g_object_class_list_properties(G_OBJECT_GET_CLASS(element_), &count), g_free);
  for (GParamSpec* spec : std::span(specs.get(), count)) {
    if (spec->owner_type != G_OBJECT_TYPE(element_) || (spec->flags & G_PARAM_WRITABLE) == 0)
      continue;
    GValue value = G_VALUE_INIT;
    g_object_get_property(G_OBJECT(element_), spec->name, &value);
    if (!g_param_value_defaults(spec, &value)) {
      text += std::string(" ") + spec->name + "=" + take_string(gst_value_serialize(&value));
    }
    g_value_unset(&value);
  }
  return text.empty() ? " its defaults" : text;
}

std::string time_text(GstClockTime time) {
  return take_string(g_strdup_printf("%" GST_TIME_FORMAT, GST_TIME_ARGS(time)));
}

void Element::post_current_exception() const noexcept {
  try {
    throw;
  } catch (const SettingError& error) {
    GST_ELEMENT_ERROR(element_, LIBRARY, SETTINGS, ("%s", error.what()), (nullptr));
  } catch (const DataError& error) {
    GST_ELEMENT_ERROR(element_, STREAM, FORMAT, ("%s", error.what()), (nullptr));
  } catch (const std::exception& error) {
    GST_ELEMENT_ERROR(element_, STREAM, FAILED, ("%s", error.what()), (nullptr));
  } catch (...) {
    GST_ELEMENT_ERROR(element_, STREAM, FAILED, (nullptr), ("Unknown exception"));
  }
}

void add_pad_template(GstElementClass* klass, const char* name, GstPadDirection direction,
                      const std::string& text, GstPadPresence presence) {
  if (text.empty()) return;
  const CapsPtr caps(gst_caps_from_string(text.c_str()));
  GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template(klass,
                                     gst_pad_template_new(name, direction, presence, caps.get()));
}

void describe_class(gpointer klass, gpointer info) {
  GstElementClass* element_class = GST_ELEMENT_CLASS(klass);
  const auto& about = *static_cast<const ElementInfo*>(info);
  gst_element_class_set_static_metadata(element_class, about.long_name, about.classification,
                                        about.description, "The gst-scanline authors");
  add_pad_template(element_class, "sink", GST_PAD_SINK, about.sink_caps);
  add_pad_template(element_class, "src", GST_PAD_SRC, about.src_caps);
  element_class->change_state = change_state;
  if (about.extend_class != nullptr) about.extend_class(element_class);
}

bool register_element(GstPlugin* plugin, const ElementInfo& info, GClassInitFunc class_init,
                      GInstanceInitFunc instance_init) {
  GType type = g_type_from_name(info.type_name);
  if (type == 0) {
    static std::list<ElementInfo> kept;
    GTypeQuery parent;
    g_type_query(info.parent, &parent);
    const GTypeInfo type_info = {.class_size = static_cast<guint16>(parent.class_size),
                                 .class_init = class_init,
                                 .class_data = &kept.emplace_back(info),
                                 .instance_size = static_cast<guint16>(parent.instance_size),
                                 .instance_init = instance_init};
    type = g_type_register_static(info.parent, info.type_name, &type_info, GTypeFlags{});
    GstDebugCategory* category = nullptr;
    GST_DEBUG_CATEGORY_INIT(category, info.name, 0, info.long_name);
    g_type_set_qdata(type, element_quark(), category);
    const GInterfaceInfo stock{};
    g_type_add_interface_static(type, GST_TYPE_PRESET, &stock);
  }
  return gst_element_register(plugin, info.name, info.rank, type) != FALSE;
}

}  // namespace scanline::gst
