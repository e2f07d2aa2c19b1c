#include "gst/chain/elements.h"

#include "common/base/errors.h"
#include "gst/chain/words.h"

namespace scanline::chain {
namespace {

int enum_value(const GParamSpec& spec, const std::string& nick) {
  GEnumClass* values = G_PARAM_SPEC_ENUM(&spec)->enum_class;
  if (const GEnumValue* value = g_enum_get_value_by_nick(values, nick.c_str())) return value->value;
  std::vector<std::string> nicks;
  for (const GEnumValue& each : std::span(values->values, values->n_values)) {
    nicks.emplace_back(each.value_nick);
  }
  throw SettingError(spec.name, "needs one of " + joined(nicks, ", ") + ", not '" + nick + "'");
}

}  // namespace

void set_property(GstElement* element, const Property& property) {
  const char* name = property.name.c_str();
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name);
  if (spec == nullptr) throw SettingError(name, "the element has none of this name");
  if (const auto* text = std::get_if<std::string>(&property.value)) {
    if (G_IS_PARAM_SPEC_ENUM(spec)) {
      g_object_set(element, name, enum_value(*spec, *text), nullptr);
    } else {
      g_object_set(element, name, text->c_str(), nullptr);
    }
    return;
  }
  // GObject turns it into the property's own type of number.
  GValue value = G_VALUE_INIT;
  if (const auto* flag = std::get_if<bool>(&property.value)) {
    g_value_set_boolean(g_value_init(&value, G_TYPE_BOOLEAN), *flag);
  } else if (const auto* whole = std::get_if<int>(&property.value)) {
    g_value_set_int(g_value_init(&value, G_TYPE_INT), *whole);
  } else {
    g_value_set_double(g_value_init(&value, G_TYPE_DOUBLE), std::get<double>(property.value));
  }
  g_object_set_property(G_OBJECT(element), name, &value);
}

gst::ObjectPtr<GstElement> make_element(const Step& step) {
  GstElement* made = gst_element_factory_make(step.element.c_str(), nullptr);
  if (made == nullptr) throw DataError("there is no element " + step.element);
  gst::ObjectPtr<GstElement> element(GST_ELEMENT(gst_object_ref_sink(made)));
  for (const Property& property : step.properties) set_property(made, property);
  return element;
}

}  // namespace scanline::chain
