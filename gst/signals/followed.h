// A receiver's copies of its sender's properties. Each has one more value, which is its default and
// leaves the matter to the caps: auto, -1 or NULL. A flag has no room for a third value, so it
// comes with another flag, NAME-auto, which setting it turns off.
#pragma once

#include <bitset>

#include "gst/signals/signal_caps.h"

namespace scanline::gst {

namespace detail {
GParamSpec* widened_spec(GParamSpec* sender);
GParamSpec* auto_flag_spec(const GParamSpec* sender);
// Calls `set` with the value in the sender's type, unless it is the one that follows the caps.
bool set_unless_auto(GParamSpec* sender, const GValue* value, ValueUser set);
void get_widened(const GParamSpec* sender, GValue* value, ValueUser get);
}  // namespace detail

template <class Params>
class Followed {
 public:
  template <class Settings>
  static void add_properties(PropertyTable<Settings>& table) {
    for (size_t i = 0; i < Fields::entries().size(); ++i) {
      const auto& sender = Fields::entries()[i];
      GParamSpec* spec = detail::widened_spec(sender.spec);
      const bool flag = G_IS_PARAM_SPEC_BOOLEAN(spec);
      table.add({spec,
                 [i, &sender](Followed& self, const GValue* value) {
                   bool changed = false;
                   const bool given = detail::set_unless_auto(sender.spec, value, [&](GValue* own) {
                     changed = sender.set(self.own_, own);
                   });
                   return self.mark(i, given) || changed;
                 },
                 [i, &sender, spec, flag](const Followed& self, GValue* value) {
                   if (!self.given_[i] && !flag) return g_param_value_set_default(spec, value);
                   detail::get_widened(sender.spec, value,
                                       [&](GValue* own) { sender.get(self.own_, own); });
                 }});
      if (!flag) continue;
      // Presets load in this order, so it has the last word.
      table.add(
          {detail::auto_flag_spec(sender.spec),
           [i](Followed& self, const GValue* value) {
             return self.mark(i, !read_value<bool>(value));
           },
           [i](const Followed& self, GValue* value) { write_value(value, !self.given_[i]); }});
    }
  }

  // `assumed` with the application's values, and with the caps' for the rest if there are any.
  // Throws DataError.
  Params resolve(const GstStructure* fields, Params assumed = {}) const {
    for (size_t i = 0; i < Fields::entries().size(); ++i) {
      const auto& sender = Fields::entries()[i];
      const auto set = [&](GValue* value) { sender.set(assumed, value); };
      if (given_[i]) {
        detail::Value value(sender.spec->value_type);
        sender.get(own_, &value.value);
        set(&value.value);
      } else if (fields != nullptr) {
        detail::read_field(fields, sender.spec, set);
      }
    }
    return assumed;
  }

 private:
  using Fields = SignalFields<Params>;

  bool mark(size_t index, bool given) {
    const bool changed = given_[index] != given;
    given_[index] = given;
    return changed;
  }

  Params own_{};
  std::bitset<32> given_;
};

}  // namespace scanline::gst
