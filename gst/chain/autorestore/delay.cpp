#include "gst/chain/autorestore/delay.h"

#include "gst/shared/filter.h"

namespace scanline::chain {
namespace {

using namespace gst;

struct Settings : FilterSettings {
  int frames = 0;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.number({"frames", "Frames", "How many to hold back"}, &Settings::frames, 0, 256);
    FilterSettings::add_properties(table);
    return table;
  }
};

class Delay final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  gst::Plan plan(const Stream& /*in*/) override { return {.next = settings().frames}; }
  bool alters(const FrameWindow& /*window*/) override { return false; }
  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    copy_picture(window.current->picture, out, workers());
  }
};

}  // namespace

// It is of no use alone, so it belongs to no plugin.
GstElement* make_delay() {
  constexpr const char* kName = "autorestoredelay";
  [[maybe_unused]] static const bool kRegistered =
      register_element<Delay>(nullptr, {.name = kName,
                                        .type_name = "GstAutoRestoreDelay",
                                        .long_name = "Frame delay",
                                        .classification = "Filter/Video",
                                        .description = "Keeps the latency of autorestore constant",
                                        .sink_caps = same_format_template(),
                                        .src_caps = same_format_template()});
  return gst_element_factory_make(kName, "delay");
}

}  // namespace scanline::chain
