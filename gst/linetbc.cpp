#include <string>

#include "common/restore/lines/line_meter.h"
#include "gst/elements.h"
#include "gst/shared/field_settings.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings, FieldSettings, lines::LineParams {
  double strength = 1;
  double current_jitter = 0;

  bool idle() const { return strength == 0 || mode == FieldMode::kDisabled; }

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.number({"strength", "Strength",
                  "The share of each line's error that is taken back (0 = pass through)"},
                 &Settings::strength, 0, 1);
    table.flag({"fast", "Fast", "Go by the side bars alone where they show the wobble"},
               &Settings::fast);
    table.flag({"film", "Film", "The pictures move in steps, so do not even out their motion"},
               &Settings::film);
    table.reading({"current-jitter", "Current jitter",
                   "The root mean square of the latest frame's line errors, in samples"},
                  &Settings::current_jitter);
    FieldSettings::add_mode(table);
    FieldSettings::add_order(table);
    FilterSettings::add_properties(table);
    return table;
  }
};

class LineTbc final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    return same_format_caps(caps, store.snapshot().idle() ? Unread::kAll : Unread::kNone);
  }

  Plan plan(const Stream& /*in*/) override {
    if (settings().idle()) {
      store.report(&Settings::current_jitter, 0.0);
      return {.passthrough = true};
    }
    Plan plan{.previous = lines::kFramesAround, .next = lines::kFramesAround};
    settings().force(plan);
    return plan;
  }

  bool alters(const FrameWindow& window) override {
    jitter_ = meter_.measure(window, settings(), workers());
    store.report(&Settings::current_jitter, jitter_);
    if (logs(GST_LEVEL_LOG)) log_frame("jitter of " + std::to_string(jitter_) + " samples");
    return jitter_ > 0;
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    const Picture& in = window.current->picture;
    if (jitter_ == 0) {
      copy_picture(in, out, workers());
      return;
    }
    shifter_.process(in, meter_.errors(), static_cast<float>(settings().strength), out, workers());
  }

  lines::LineMeter meter_;
  lines::LineShifter shifter_;
  double jitter_ = 0;
};

}  // namespace

bool register_linetbc(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<LineTbc>(
      plugin, {.name = "linetbc",
               .type_name = "GstLineTbc",
               .long_name = "Line time-base corrector",
               .classification = "Filter/Effect/Video",
               .description = "Moves each of a tape's wobbling lines back to where it began",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
