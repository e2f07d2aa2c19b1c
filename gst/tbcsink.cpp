#include <gst/base/gstbasesink.h>

#include "common/base/errors.h"
#include "common/signal/capture/capture_writer.h"
#include "gst/elements.h"
#include "gst/shared/composite_caps.h"
#include "gst/shared/element.h"
#include "gst/shared/frame_data_metas.h"
#include "gst/shared/mapped_buffer.h"
#include "gst/shared/source_name.h"

namespace scanline::gst {
namespace {

struct Settings {
  std::string location;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table(GST_PARAM_MUTABLE_READY);
    table.string({"location", "Location",
                  "The .tbc file to write or replace. NAME.tbc.json and NAME.tbc.db go beside it, "
                  "and NAME_chroma.tbc if the colour is separate"},
                 &Settings::location);
    return table;
  }
};

class TbcSink final : public Element {
 public:
  explicit TbcSink(GstElement* element) : Element(element) {
    gst_base_sink_set_sync(GST_BASE_SINK(element), FALSE);
  }

  static void extend_class(GstElementClass* element_class) {
    GstBaseSinkClass* sink_class = GST_BASE_SINK_CLASS(element_class);
    sink_class->set_caps = [](GstBaseSink* sink, GstCaps* caps) {
      return gboolean{call(sink, [&](TbcSink& self) { self.set_caps(caps); })};
    };
    sink_class->render = [](GstBaseSink* sink, GstBuffer* buffer) {
      return call(sink, [&](TbcSink& self) { self.render(buffer); }) ? GST_FLOW_OK : GST_FLOW_ERROR;
    };
    sink_class->event = [](GstBaseSink* sink, GstEvent* event) -> gboolean {
      EventPtr owned(event);
      if (GST_EVENT_TYPE(event) == GST_EVENT_EOS &&
          !call(sink, [](TbcSink& self) { self.sync(); })) {
        return FALSE;
      }
      return GST_BASE_SINK_CLASS(g_type_class_peek(GST_TYPE_BASE_SINK))
          ->event(sink, owned.release());
    };
  }

  SettingsStore<Settings> store;

 private:
  template <class Body>
  static bool call(GstBaseSink* sink, const Body& body) {
    auto& self = of<TbcSink>(sink);
    return self.guard(false, [&] { return body(self), true; });
  }

  // Not on starting, which a sink does before READY, when the name may yet change.
  void set_caps(GstCaps* caps) {
    if (!writer_) location_ = store.snapshot().location;
    if (location_.empty()) throw SettingError("location", "no file is named");
    stream_.emplace(caps);
  }

  // Waits for the first frame, so that a pipeline that never starts destroys nothing.
  void open() {
    writer_.emplace(location_, *stream_->composite, source_files(GST_BASE_SINK_PAD(element())));
    log_info(std::string("writing ") + system_name(stream_->composite->system) + " to " +
             location_);
  }

  void render(GstBuffer* buffer) {
    if (!stream_) throw DataError(about_file(location_, "a frame came before its caps"));
    const MappedBuffer mapped(*stream_, buffer, GST_MAP_READ);
    if (!writer_) open();
    if (writer_->format() != *stream_->composite) {
      throw DataError(
          about_file(location_, "the signal's format changed, and a capture has only one"));
    }
    writer_->write(mapped.planes(spare_), read_frame_data(buffer, captions_));
    if (logs(GST_LEVEL_LOG)) {
      log_frame("wrote the frame at " + std::to_string(GST_TIME_AS_MSECONDS(buffer->pts)) + " ms");
    }
  }

  void sync() {
    if (!writer_) return;
    writer_->sync();
    if (captions_.size() == 0) return;
    warn(about_file(location_, "it ended with no field left for the last " +
                                   std::to_string(captions_.size()) + " caption pairs"));
  }

  void stopped() override {
    writer_.reset();
    stream_.reset();
    captions_ = {};
  }

  std::string location_;
  std::optional<Stream> stream_;
  std::optional<CaptureWriter> writer_;
  Line21Queue captions_;
  PictureBuffer spare_;
};

}  // namespace

bool register_tbcsink(GstPlugin* plugin) {
  return register_element<TbcSink>(
      plugin, {.name = "tbcsink",
               .type_name = "GstTbcSink",
               .long_name = "TBC file sink",
               .classification = "Sink/File/Video",
               .description = "Writes a composite signal as a .tbc file with the JSON and SQLite "
                              "sidecars of the ld-decode tools",
               .sink_caps = any_composite_template(),
               .parent = GST_TYPE_BASE_SINK,
               .extend_class = TbcSink::extend_class});
}

}  // namespace scanline::gst
