// The caps of striped and dot signals: 16-bit grey, with a field named `scanline-` plus the name
// of each of the sender's properties, and scanline-width and scanline-height for its picture.
#pragma once

#include "common/base/function_ref.h"
#include "gst/shared/element.h"
#include "gst/shared/stream.h"

namespace scanline::gst {

inline constexpr const char* kSenderWidth = "scanline-width";
inline constexpr const char* kSenderHeight = "scanline-height";

std::string signal_template();

// What pictures and signals have in common: these caps without format, colour or sender's fields.
CapsPtr any_format(const GstCaps* caps);

// The caps that a sender and a receiver make of their input's. Both keep the sender's fields.
CapsPtr as_signal(const Stream& picture);
CapsPtr in_every_format(const GstCaps* signal);  // Y444 first.

// The width of the sender's picture, or the signal's own if the caps do not say.
int sender_width(const Stream& signal);

// Warns, once for each set of caps, of a signal that is not the size that it was made at.
class SizeWatch {
 public:
  void check(const Element& receiver, const Stream& signal, int made_width);

 private:
  CapsPtr checked_;
};

namespace detail {
struct Value {
  explicit Value(GType type) { g_value_init(&value, type); }
  ~Value() { g_value_unset(&value); }
  Value(const Value&) = delete;
  Value& operator=(const Value&) = delete;

  GValue value = G_VALUE_INIT;
};

using ValueUser = FunctionRef<void(GValue*)>;
void write_field(GstStructure* fields, const GParamSpec* spec, ValueUser get);
void read_field(const GstStructure* fields, GParamSpec* spec, ValueUser set);
void remove_field(GstStructure* fields, const GParamSpec* spec);
}  // namespace detail

// The fields of one kind of signal. Params has `static void add_properties(PropertyTable<T>&)`.
template <class Params>
class SignalFields {
 public:
  static void write(GstCaps* caps, const Params& params, const PictureFormat& picture) {
    GstStructure* fields = gst_caps_get_structure(caps, 0);
    for (const auto& entry : entries()) {
      detail::write_field(fields, entry.spec, [&](GValue* value) { entry.get(params, value); });
    }
    gst_structure_set(fields, kSenderWidth, G_TYPE_INT, picture.width, kSenderHeight, G_TYPE_INT,
                      picture.height, nullptr);
  }

  static CapsPtr strip(const GstCaps* caps) {
    CapsPtr stripped = without_fields(caps, {kSenderWidth, kSenderHeight});
    for (guint i = 0; i < gst_caps_get_size(stripped.get()); ++i) {
      for (const auto& entry : entries()) {
        detail::remove_field(gst_caps_get_structure(stripped.get(), i), entry.spec);
      }
    }
    return stripped;
  }

  static const auto& entries() {
    static const auto* const kTable = [] {
      auto* table = new PropertyTable<Params>;
      Params::add_properties(*table);
      return table;
    }();
    return kTable->entries();
  }
};

}  // namespace scanline::gst
