#include <string>

#include "common/restore/flicker/flicker_meter.h"
#include "common/restore/flicker/relight.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings {
  double strength = 1;
  double current_flicker = 0;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.number(
        {"strength", "Strength", "The share of the flicker that is removed (0 = pass through)"},
        &Settings::strength, 0, 1);
    table.reading({"current-flicker", "Current flicker",
                   "The standard deviation of the brightness round the latest frame, in percent"},
                  &Settings::current_flicker);
    FilterSettings::add_properties(table);
    return table;
  }
};

class Deflicker final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    return same_format_caps(caps, store.snapshot().strength == 0 ? Unread::kAll : Unread::kNone);
  }

  Plan plan(const Stream& /*in*/) override {
    if (settings().strength > 0) {
      return {.previous = flicker::kFramesAround, .next = flicker::kFramesAround};
    }
    store.report(&Settings::current_flicker, 0.0);
    return {.passthrough = true};
  }

  bool alters(const FrameWindow& window) override {
    found_ = meter_.measure(window, Split::kAsScanned, workers());
    const double percent = 100 * std::ranges::max(found_, {}, &flicker::Flicker::size).size;
    store.report(&Settings::current_flicker, percent);
    if (logs(GST_LEVEL_LOG)) log_frame("flicker of " + std::to_string(percent) + "%");
    return percent > 0;
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    copy_picture(window.current->picture, out, workers());
    for (int index = 0; index < std::ssize(found_); ++index) {
      flicker::relight(out, meter_.views()[index].rows, found_[index].excess, settings().strength,
                       workers());
    }
  }

  flicker::FlickerMeter meter_;
  std::span<const flicker::Flicker> found_;
};

}  // namespace

bool register_deflicker(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<Deflicker>(
      plugin, {.name = "deflicker",
               .type_name = "GstDeflicker",
               .long_name = "Flicker remover",
               .classification = "Filter/Effect/Video",
               .description = "Steadies brightness that changes from picture to picture",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
