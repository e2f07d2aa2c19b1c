#include <optional>

#include "common/signal/dots/transmitter.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"
#include "gst/signals/dot_settings.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings, DotSettings {
  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    DotSettings::add_properties(table);
    FilterSettings::add_properties(table);
    return table;
  }
};

class ColourDilute final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const override {
    if (store.snapshot().output == DotOutput::kColour) {
      return then_any_format(DotFields::strip(caps));
    }
    const CapsPtr grey(gst_caps_from_string(signal_template().c_str()));
    const CapsPtr signals =
        from == GST_PAD_SINK ? dot_signals_for(caps) : CapsPtr(gst_caps_ref(caps));
    CapsPtr possible(gst_caps_intersect_full(signals.get(), grey.get(), GST_CAPS_INTERSECT_FIRST));
    return from == GST_PAD_SINK ? std::move(possible) : dot_pictures_for(possible.get());
  }

  Plan plan(const Stream& in) override {
    const Settings& now = settings();
    dilute_ = Dilution(now).dilute;
    transmitter_.reset();
    CapsPtr caps = now.output == DotOutput::kColour ? in.copy_caps() : as_signal(in);
    DotFields::write(caps.get(), now, in.format);
    if (now.output == DotOutput::kColour) {
      if (dilute_ == Matrix3{} && peer_accepts(caps.get())) {
        return {.caps = std::move(caps), .passthrough = true};
      }
      return {.caps = then_any_format(std::move(caps))};
    }
    transmitter_.emplace(now, in.format.width);
    return {.caps = with_width(std::move(caps), in, dot_signal_width(in.format.width))};
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    if (transmitter_) return transmitter_->send(*window.current, out, workers());
    transform_.apply(*window.current, dilute_, out, workers());
  }

  Matrix3 dilute_;
  ColourTransform transform_;
  std::optional<DotTransmitter> transmitter_;
};

}  // namespace

bool register_colourdilute(GstPlugin* plugin) {
  return register_element<ColourDilute>(
      plugin, {.name = "colourdilute",
               .type_name = "GstColourDilute",
               .long_name = "Diluted dot-sequential transmitter",
               .classification = "Filter/Effect/Video",
               .description = "Dilutes the colours and samples them in turn, making a grey signal "
                              "with faint dots for colourintensify (after patent ES 195529)",
               .sink_caps = picture_template(),
               .src_caps = picture_template()});
}

}  // namespace scanline::gst
