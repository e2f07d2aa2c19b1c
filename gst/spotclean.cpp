#include <string>

#include "common/restore/spots/filler.h"
#include "gst/elements.h"
#include "gst/shared/field_settings.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

using spots::Kind;

struct Settings : FilterSettings, FieldSettings, spots::SpotParams {
  bool show = false;
  double current_spots = 0;

  bool idle() const { return strength == 0 || mode == FieldMode::kDisabled; }

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.number(
        {"strength", "Strength", "How readily something is taken for a spot (0 = pass through)"},
        &Settings::strength, 0, 2);
    table.choice(
        {"kind", "Kind", "Which spots are sought"}, &Settings::kind, "GstSpotCleanKind",
        {{Kind::kAuto, "auto", "A tape's in interlaced frames, and a film's in the others"},
         {Kind::kTape, "tape", "Dropouts: streaks along the lines"},
         {Kind::kFilm, "film", "Dust and hairs"}});
    table.flag({"show", "Show", "Paint the spots magenta instead of filling them"},
               &Settings::show);
    table.reading({"current-spots", "Current spots", "How many were found in the latest frame"},
                  &Settings::current_spots);
    FieldSettings::add_mode(table);
    FieldSettings::add_order(table);
    FilterSettings::add_properties(table);
    return table;
  }
};

class SpotClean final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    return same_format_caps(caps, store.snapshot().idle() ? Unread::kAll : Unread::kNone);
  }

  Plan plan(const Stream& in) override {
    if (settings().idle()) {
      store.report(&Settings::current_spots, 0.0);
      return {.passthrough = true};
    }
    const bool fields =
        settings().takes_all() ||
        (in.interlaced() && in.video.interlace_mode != GST_VIDEO_INTERLACE_MODE_MIXED);
    const int frames = spots::kViewsNeeded / (fields ? 2 : 1);
    Plan plan{.previous = frames, .next = frames};
    settings().force(plan);
    return plan;
  }

  bool alters(const FrameWindow& window) override {
    finder_.find(window, Split::kAsScanned, settings(), workers());
    size_t count = 0;
    for (const spots::Spots& view : finder_.spots()) count += view.found.size();
    store.report(&Settings::current_spots, static_cast<double>(count));
    if (logs(GST_LEVEL_LOG)) log_frame(std::to_string(count) + " spots");
    return count > 0;
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    copy_picture(window.current->picture, out, workers());
    for (int index = 0; index < std::ssize(finder_.spots()); ++index) {
      filler_.fill(finder_.views(), index, finder_.spots()[index], settings().show, out);
    }
  }

  spots::SpotFinder finder_;
  spots::SpotFiller filler_;
};

}  // namespace

bool register_spotclean(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<SpotClean>(
      plugin, {.name = "spotclean",
               .type_name = "GstSpotClean",
               .long_name = "Dropout and dust remover",
               .classification = "Filter/Effect/Video",
               .description = "Finds a tape's dropouts and a film's dust and hairs, and fills them",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
