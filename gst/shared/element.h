// Joins a C++ object to a GstElement, and keeps exceptions on the C++ side.
#pragma once

#include <gst/gst.h>

#include <string>

#include "gst/shared/handles.h"
#include "gst/shared/properties.h"

GST_DEBUG_CATEGORY_EXTERN(scanline_debug);
#define GST_CAT_DEFAULT scanline_debug

namespace scanline::gst {

// What gst-inspect shows. Caps are in text; an empty string means no such always-present pad.
struct ElementInfo {
  const char* name;
  const char* type_name;
  const char* long_name;
  const char* classification;
  const char* description;
  std::string sink_caps;
  std::string src_caps;
  guint rank = GST_RANK_NONE;
  GType parent = GST_TYPE_ELEMENT;
  void (*extend_class)(GstElementClass*) = nullptr;  // For more templates and virtual functions.
};

// Lives exactly as long as its GstElement.
class Element {
 public:
  explicit Element(GstElement* element);
  virtual ~Element() = default;
  Element(const Element&) = delete;
  Element& operator=(const Element&) = delete;

  template <class T = Element>
  static T& of(gpointer element) {
    return *static_cast<T*>(find(element));
  }

  GstElement* element() const { return element_; }
  void warn(const std::string& text) const;

  // To the debug category of the element's own name: what was negotiated or decided, and what
  // became of each frame. Ask logs() before building a text for every frame.
  bool logs(GstDebugLevel level) const;
  void log_info(const std::string& text) const { log(GST_LEVEL_INFO, text); }
  void log_frame(const std::string& text) const { log(GST_LEVEL_LOG, text); }
  // Such as " method=bob tff=bff", or " its defaults".
  std::string changed_properties() const;

  // Runs the body of a callback. An exception becomes an error on the bus, and gives `failure`.
  template <class Result, class Body>
  Result guard(Result failure, const Body& body) const noexcept {
    try {
      return body();
    } catch (...) {
      post_current_exception();
      return failure;
    }
  }

  // Called after the change from PAUSED to READY, when no thread is streaming.
  virtual void stopped() {}

 private:
  static Element* find(gpointer element);
  void log(GstDebugLevel level, const std::string& text) const;
  GstDebugCategory* category() const;
  void post_current_exception() const noexcept;

  GstElement* element_;
};

std::string time_text(GstClockTime time);

bool register_element(GstPlugin* plugin, const ElementInfo& info, GClassInitFunc class_init,
                      GInstanceInitFunc instance_init);
void describe_class(gpointer klass, gpointer info);
// Adds nothing if the caps are empty.
void add_pad_template(GstElementClass* klass, const char* name, GstPadDirection direction,
                      const std::string& text, GstPadPresence presence = GST_PAD_ALWAYS);

// T derives from Element, is built from a GstElement*, and has a public SettingsStore `store`.
template <class T>
bool register_element(GstPlugin* plugin, const ElementInfo& info) {
  const GClassInitFunc class_init = [](gpointer klass, gpointer data) {
    GObjectClass* object_class = G_OBJECT_CLASS(klass);
    object_class->set_property = [](GObject* object, guint id, const GValue* value, GParamSpec*) {
      T& self = Element::of<T>(object);
      self.guard(false, [&] { return self.store.set(id - 1, value), true; });
    };
    object_class->get_property = [](GObject* object, guint id, GValue* value, GParamSpec*) {
      Element::of<T>(object).store.get(id - 1, value);
    };
    guint id = 0;
    for (const auto& entry : decltype(T::store)::table().entries()) {
      g_object_class_install_property(object_class, ++id, entry.spec);
    }
    describe_class(klass, data);
  };
  return register_element(plugin, info, class_init, [](GTypeInstance* instance, gpointer) noexcept {
    new T(GST_ELEMENT_CAST(instance));  // NOLINT(bugprone-unhandled-exception-at-new): as in GLib.
  });
}

}  // namespace scanline::gst
