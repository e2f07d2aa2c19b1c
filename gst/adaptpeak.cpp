#include "common/base/errors.h"
#include "common/restore/peaking/composite_peaker.h"
#include "common/restore/peaking/learnt_peaker.h"
#include "common/restore/peaking/picture_peaker.h"
#include "gst/elements.h"
#include "gst/shared/composite_caps.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings, PeakParams {
  bool fast = false;
  double current_gain = 0;
  double current_blur = 0;
  double current_halo = 0;

  static PropertyTable<Settings> properties() {
    using C = PeakControl;
    PropertyTable<Settings> table;
    table.choice({"control", "Control", "What sets the peaking gain P"}, &Settings::control,
                 "GstAdaptPeakControl",
                 {{C::kAuto, "auto", "burst on composite, detail on pictures"},
                  {C::kManual, "manual", "The gain property"},
                  {C::kBurst, "burst", "How far the colour burst falls short (composite only)"},
                  {C::kDetail, "detail", "How soft the sharpest edges are"},
                  {C::kVits, "vits", "The multiburst test line (composite only)"},
                  {C::kColour, "colour", "The amount of colour: max-gain for a pure primary"},
                  {C::kLearnt, "learnt",
                   "A model that undoes the blur and halos that it measures (pictures only)"}});
    table.number({"gain", "Gain", "P, for control=manual"}, &Settings::gain, 0,
                 PeakKernel::kMaxGain);
    table.number({"max-gain", "Maximum gain", "The limit on P under every control but manual"},
                 &Settings::max_gain, 0, PeakKernel::kMaxGain);
    table.reading({"current-gain", "Current gain", "P along the line, in the latest frame"},
                  &Settings::current_gain);
    table.choice(
        {"filter", "Filter", "The taps along the line"}, &Settings::filter, "GstAdaptPeakFilter",
        {{PeakFilter::kThreeTap, "three-tap", "b + P (b - (a + c) / 2) (patent Fig. 1, 5)"},
         {PeakFilter::kFourTap, "four-tap",
          "w + P (w - (a + d) / 2), w = (b + c) / 2 (Fig. 3, 6)"}});
    table.choice(
        {"channel", "Channel", "What is peaked"}, &Settings::channel, "GstAdaptPeakChannel",
        {{PeakChannel::kBoth, "both", "Luma and colour; composite comes back equalised"},
         {PeakChannel::kLuma, "luma", "Luma; on composite, the luminance circuit's output"},
         {PeakChannel::kChroma, "chroma", "Colour; on composite, the colour band alone"}});
    table.choice({"direction", "Direction", "Which way pictures are peaked"}, &Settings::direction,
                 "GstAdaptPeakDirection",
                 {{PeakDirection::kAuto, "auto", "both under detail control, or else horizontal"},
                  {PeakDirection::kHorizontal, "horizontal", "Along the line, as in the patent"},
                  {PeakDirection::kBoth, "both", "Also down the lines of each field"}});
    table.number({"tap-spacing", "Tap spacing",
                  "Samples from each outer tap to the next; fractions are allowed (0 = automatic)"},
                 &Settings::tap_spacing, 0, 32);
    table.number({"inner-spacing", "Inner spacing",
                  "For filter=four-tap: samples between the two inner taps (0 = automatic, or "
                  "tap-spacing if that is set)"},
                 &Settings::inner_spacing, 0, 32);
    table.number({"balance", "Balance",
                  "Shares the peaking between overshoot after an edge (1) and preshoot before it "
                  "(-1); 0 is even, with linear phase"},
                 &Settings::balance, -1, 1);
    table.number({"coring", "Coring",
                  "Detail under this many 8-bit codes is not peaked; detail control raises it to "
                  "clear the noise and the edges of blocks (0 = off; -1 = 0.5 on pictures, and off "
                  "on composite)"},
                 &Settings::coring, -1, 255);
    table.number({"halo-limit", "Halo limit",
                  "Most overshoot, as a fraction of the step (0 = no limit; -1 = 0.03 on pictures, "
                  "and none on composite)"},
                 &Settings::halo_limit, -1, 1);
    table.number(
        {"burst-reference", "Burst reference",
         "The burst amplitude that burst control aims for, as a fraction of the standard's"},
        &Settings::burst_reference, 0.1, 2);
    table.flag({"fast", "Fast", "For control=learnt: a smaller model, at a third of the cost"},
               &Settings::fast);
    table.reading(
        {"current-blur", "Current blur",
         "For control=learnt: the blur along the line, as a standard deviation in samples"},
        &Settings::current_blur);
    table.reading(
        {"current-halo", "Current halo",
         "For control=learnt: the share by which a deck has lifted the middle frequencies"},
        &Settings::current_halo);
    FilterSettings::add_properties(table);
    return table;
  }
};

class AdaptPeak final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    const Settings now = store.snapshot();
    const bool idle =
        now.control == PeakControl::kManual && now.gain == 0 && now.filter == PeakFilter::kThreeTap;
    return same_format_caps(caps, idle ? Unread::kAll : Unread::kNone, composite_template());
  }

  bool learnt() const { return settings().control == PeakControl::kLearnt; }

  Plan plan(const Stream& in) override {
    if (learnt()) {
      if (in.composite)
        throw SettingError("control", "learnt needs pictures, and this is a composite signal");
      store.report(&Settings::current_gain, 0);
      return {.passthrough = settings().channel == PeakChannel::kChroma};
    }
    learnt_.forget();
    report({});
    if (in.composite) {
      composite_.configure(settings(), *in.composite);
    } else {
      pictures_.configure(settings());
    }
    const bool idle = in.composite ? !composite_.changes() : !pictures_.changes(in.format);
    if (idle) store.report(&Settings::current_gain, 0);
    return {.passthrough = idle};
  }

  bool alters(const FrameWindow& window) override {
    if (!learnt()) return true;
    const bool changes = learnt_.look(window.current->picture);
    report(learnt_.applied());
    return changes;
  }

  void report(const peaking::Loss& loss) {
    store.report(&Settings::current_blur, loss.across);
    store.report(&Settings::current_halo, loss.halo);
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    const Frame& frame = *window.current;
    if (learnt()) return learnt_.process(frame, settings().fast, out, workers());
    store.report(&Settings::current_gain, out.format.model == ColourModel::kComposite
                                              ? composite_.process(frame.picture, out, workers())
                                              : pictures_.process(frame, out, workers()));
  }

  void forget() override {
    pictures_.forget();
    composite_.forget();
    learnt_.forget();
  }

  PicturePeaker pictures_;
  CompositePeaker composite_;
  peaking::LearntPeaker learnt_;
};

}  // namespace

bool register_adaptpeak(GstPlugin* plugin) {
  const std::string caps = same_format_template() + "; " + composite_template();
  return register_element<AdaptPeak>(
      plugin, {.name = "adaptpeak",
               .type_name = "GstAdaptPeak",
               .long_name = "Automatic peaking",
               .classification = "Filter/Effect/Video",
               .description = "Sharpens soft pictures, or restores a composite signal's treble, by "
                              "as much as it finds lost (after patent ES 441945)",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
