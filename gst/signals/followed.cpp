#include "gst/signals/followed.h"

#include <string>
#include <vector>

namespace scanline::gst::detail {
namespace {

constexpr int kFollow = -1;

const char* kept(const std::string& text) { return g_intern_string(text.c_str()); }

}  // namespace

GParamSpec* widened_spec(GParamSpec* sender) {
  const char* name = sender->name;
  const char* nick = g_param_spec_get_nick(sender);
  const std::string blurb = g_param_spec_get_blurb(sender);
  const GParamFlags flags = sender->flags;
  if (G_IS_PARAM_SPEC_ENUM(sender)) {
    const GEnumClass* choices = G_PARAM_SPEC_ENUM(sender)->enum_class;
    std::vector<GEnumValue> values(choices->values, choices->values + choices->n_values);
    const int follow = choices->maximum + 1;
    values.push_back({follow, "As the caps say", "auto"});
    const char* type_name = kept(g_type_name(sender->value_type) + std::string("OrAuto"));
    return g_param_spec_enum(name, nick, kept(blurb), enum_type(type_name, values), follow, flags);
  }
  if (G_IS_PARAM_SPEC_BOOLEAN(sender)) {
    return g_param_spec_boolean(name, nick, kept(blurb),
                                G_PARAM_SPEC_BOOLEAN(sender)->default_value, flags);
  }
  if (G_IS_PARAM_SPEC_STRING(sender)) {
    return g_param_spec_string(name, nick, kept(blurb + " (NULL = as the caps say)"), nullptr,
                               flags);
  }
  const char* text = kept(blurb + " (-1 = as the caps say)");
  if (G_IS_PARAM_SPEC_INT(sender)) {
    return g_param_spec_int(name, nick, text, kFollow, G_PARAM_SPEC_INT(sender)->maximum, kFollow,
                            flags);
  }
  return g_param_spec_double(name, nick, text, kFollow, G_PARAM_SPEC_DOUBLE(sender)->maximum,
                             kFollow, flags);
}

GParamSpec* auto_flag_spec(const GParamSpec* sender) {
  const std::string name = sender->name;
  return g_param_spec_boolean(
      kept(name + "-auto"), kept("Automatic " + name),
      kept("Take " + name + " from the caps. Setting " + name + " turns this off"), TRUE,
      sender->flags);
}

// Whatever the sender could not have been given follows the caps.
bool set_unless_auto(GParamSpec* sender, const GValue* value, ValueUser set) {
  Value own(sender->value_type);
  if (G_VALUE_HOLDS_ENUM(value)) {
    g_value_set_enum(&own.value, g_value_get_enum(value));
  } else {
    g_value_copy(value, &own.value);
  }
  const bool null = G_VALUE_HOLDS_STRING(value) && g_value_get_string(value) == nullptr;
  if (null || g_param_value_validate(sender, &own.value)) return false;
  set(&own.value);
  return true;
}

void get_widened(const GParamSpec* sender, GValue* value, ValueUser get) {
  if (!G_VALUE_HOLDS_ENUM(value)) return get(value);
  Value own(sender->value_type);
  get(&own.value);
  g_value_set_enum(value, g_value_get_enum(&own.value));
}

}  // namespace scanline::gst::detail
