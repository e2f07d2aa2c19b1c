// An element's properties as a table over a plain settings struct, whose initialisers are the
// defaults. The application writes the struct under a lock; the streaming thread works on a copy.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace scanline::gst {

struct PropertyText {
  const char* name;
  const char* nick;
  const char* blurb;
};

template <class Enum>
struct Choice {
  Enum value;
  const char* nick;
  const char* description;
};

// Registers an enumeration on first use, and finds it by name after that.
GType enum_type(const char* name, std::vector<GEnumValue> values);

// Converts between a GValue and a member. Floats are doubles to the outside.
template <class T>
T read_value(const GValue* value) {
  if constexpr (std::is_enum_v<T>) return static_cast<T>(g_value_get_enum(value));
  if constexpr (std::is_same_v<T, bool>) return g_value_get_boolean(value) != FALSE;
  if constexpr (std::is_same_v<T, int>) return g_value_get_int(value);
  if constexpr (std::is_same_v<T, unsigned>) return g_value_get_uint(value);
  if constexpr (std::is_floating_point_v<T>) return static_cast<T>(g_value_get_double(value));
  if constexpr (std::is_same_v<T, std::string>) {
    return g_value_get_string(value) != nullptr ? g_value_get_string(value) : "";
  }
}

template <class T>
void write_value(GValue* value, const T& from) {
  if constexpr (std::is_enum_v<T>) g_value_set_enum(value, static_cast<int>(from));
  if constexpr (std::is_same_v<T, bool>) g_value_set_boolean(value, from);
  if constexpr (std::is_same_v<T, int>) g_value_set_int(value, from);
  if constexpr (std::is_same_v<T, unsigned>) g_value_set_uint(value, from);
  if constexpr (std::is_floating_point_v<T>) g_value_set_double(value, from);
  if constexpr (std::is_same_v<T, std::string>) {
    g_value_set_string(value, from.empty() ? nullptr : from.c_str());
  }
}

// Members may be of a base of Settings. Use double, not float, so that values read back as set.
template <class Settings>
class PropertyTable {
 public:
  struct Entry {
    GParamSpec* spec;
    std::function<bool(Settings&, const GValue*)> set;  // True if the value changed.
    std::function<void(const Settings&, GValue*)> get;
  };

  // `mutability` is GST_PARAM_MUTABLE_PLAYING, or _READY for settings read only at the start.
  explicit PropertyTable(int mutability = GST_PARAM_MUTABLE_PLAYING)
      : flags_(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | mutability) {}

  template <class T, class Base>
  void number(PropertyText text, T Base::*member, std::type_identity_t<T> low,
              std::type_identity_t<T> high) {
    const auto make = [] {
      if constexpr (std::is_same_v<T, int>) return g_param_spec_int;
      if constexpr (std::is_same_v<T, unsigned>) return g_param_spec_uint;
      if constexpr (std::is_floating_point_v<T>) return g_param_spec_double;
    }();
    add(make(text.name, text.nick, text.blurb, low, high, defaults_.*member, controllable()),
        member);
  }

  template <class Base>
  void flag(PropertyText text, bool Base::*member) {
    add(g_param_spec_boolean(text.name, text.nick, text.blurb, defaults_.*member, controllable()),
        member);
  }

  // The empty string stands for NULL.
  template <class Base>
  void string(PropertyText text, std::string Base::*member) {
    const std::string& initial = defaults_.*member;
    add(g_param_spec_string(text.name, text.nick, text.blurb,
                            initial.empty() ? nullptr : initial.c_str(), GParamFlags(flags_)),
        member);
  }

  template <class Enum, class Base>
  void choice(PropertyText text, Enum Base::*member, const char* type_name,
              std::initializer_list<Choice<std::type_identity_t<Enum>>> choices) {
    std::vector<GEnumValue> values;
    for (const auto& one : choices) {
      values.push_back({static_cast<int>(one.value), one.description, one.nick});
    }
    add(g_param_spec_enum(text.name, text.nick, text.blurb, enum_type(type_name, std::move(values)),
                          static_cast<int>(defaults_.*member), controllable()),
        member);
  }

  // A figure that the element reports through SettingsStore::report().
  template <class Base>
  void reading(PropertyText text, double Base::*member) {
    add(g_param_spec_double(text.name, text.nick, text.blurb, -G_MAXDOUBLE, G_MAXDOUBLE,
                            defaults_.*member,
                            GParamFlags(G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)),
        member);
  }

  void add(Entry entry) { entries_.push_back(std::move(entry)); }

  // Makes the last choice() one that the element reports.
  void read_only() {
    entries_.back().spec->flags = GParamFlags(G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  }

  const std::vector<Entry>& entries() const { return entries_; }

 private:
  GParamFlags controllable() const {
    const bool live = (flags_ & GST_PARAM_MUTABLE_PLAYING) != 0;
    return GParamFlags(flags_ | (live ? GST_PARAM_CONTROLLABLE : 0));
  }

  template <class T, class Base>
  void add(GParamSpec* spec, T Base::*member) {
    entries_.push_back({spec,
                        [member](Settings& settings, const GValue* value) {
                          const T before = std::exchange(settings.*member, read_value<T>(value));
                          return before != settings.*member;
                        },
                        [member](const Settings& settings, GValue* value) {
                          write_value(value, settings.*member);
                        }});
  }

  int flags_;
  Settings defaults_{};
  std::vector<Entry> entries_;
};

// One element's values. Settings has `static PropertyTable<Settings> properties()`.
template <class Settings>
class SettingsStore {
 public:
  static const PropertyTable<Settings>& table() {
    static const auto* const kTable = new PropertyTable<Settings>(Settings::properties());
    return *kTable;
  }

  void set(size_t index, const GValue* value) {
    const std::lock_guard lock(mutex_);
    changed_ |= table().entries()[index].set(values_, value);
  }

  void get(size_t index, GValue* value) const {
    const std::lock_guard lock(mutex_);
    table().entries()[index].get(values_, value);
  }

  Settings snapshot() const {
    const std::lock_guard lock(mutex_);
    return values_;
  }

  // Brings `copy` up to date, and says whether it was behind.
  bool refresh(Settings& copy) {
    const std::lock_guard lock(mutex_);
    if (changed_) copy = values_;
    return std::exchange(changed_, false);
  }

  template <class T, class Base>
  void report(T Base::*member, std::type_identity_t<T> value) {
    const std::lock_guard lock(mutex_);
    values_.*member = value;
  }

 private:
  mutable std::mutex mutex_;
  Settings values_{};
  bool changed_ = true;
};

}  // namespace scanline::gst
