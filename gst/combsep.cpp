#include "gst/elements.h"
#include "gst/shared/filter.h"
#include "gst/signals/striped_input.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings, CombParams, StripeSettings {
  bool lookahead = true;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.choice({"mode", "Mode", "How colour is parted from brightness"}, &Settings::mode,
                 "GstCombSepMode",
                 {{CombMode::k3d, "3d", "Adaptive, over lines and fields (on stripes, as 2d)"},
                  {CombMode::k2d, "2d", "Adaptive, over lines"},
                  {CombMode::kComb, "comb", "The fixed line comb (patent Fig. 3, 7, 8)"},
                  {CombMode::kNotch, "notch", "Along the line only: grey from stripes but kell's"},
                  {CombMode::kMono, "mono", "The whole signal as grey"}});
    table.number({"chroma-gain", "Chroma gain", "Multiplies the saturation"},
                 &Settings::chroma_gain, 0, 8);
    table.number({"chroma-phase", "Chroma phase", "Turns the hue, in degrees from U towards V"},
                 &Settings::chroma_phase, -180, 180);
    table.flag(kLookaheadText, &Settings::lookahead);
    StripeSettings::add_properties(table);
    FilterSettings::add_properties(table);
    return table;
  }
};

class CombSep final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    return any_format(caps);
  }

  Plan plan(const Stream& in) override { return StripedInput::plan(in); }

  void configure(const Stream& in, const Stream& /*out*/) override {
    striped_.configure(*this, in, settings(),
                       [&](const char* name) { return store.was_set(name); });
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    striped_.render(*window.current, settings(), out, workers());
  }

  StripedInput striped_;
};

}  // namespace

bool register_combsep(GstPlugin* plugin) {
  return register_element<CombSep>(
      plugin, {.name = "combsep",
               .type_name = "GstCombSep",
               .long_name = "Comb separator",
               .classification = "Codec/Decoder/Video",
               .description = "Parts the interleaved colours of a striped signal "
                              "(after patent ES 388088)",
               .sink_caps = signal_template(),
               .src_caps = picture_template()});
}

}  // namespace scanline::gst
