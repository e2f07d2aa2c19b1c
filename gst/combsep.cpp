#include <optional>

#include "common/signal/comb/line_decoder.h"
#include "gst/elements.h"
#include "gst/shared/composite_caps.h"
#include "gst/shared/filter.h"
#include "gst/signals/decoded_caps.h"
#include "gst/signals/format_choice.h"
#include "gst/signals/striped_input.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings, CombParams, Followed<StripeSettings> {
  Crop crop = Crop::kActive;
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
    table.choice({"crop", "Crop", "How much of a composite raster to show"}, &Settings::crop,
                 "GstCombSepCrop",
                 {{Crop::kActive, "active", "The picture: 760x488 or 928x576"},
                  {Crop::kNone, "none", "Everything, with sync and blanking"}});
    table.flag(kLookaheadText, &Settings::lookahead);
    Followed::add_properties(table);
    FilterSettings::add_properties(table);
    return table;
  }
};

class CombSep final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const override {
    const CapsPtr composite(gst_caps_from_string(any_composite_template().c_str()));
    CapsPtr result = any_format(caps);
    if (from == GST_PAD_SRC && !gst_caps_is_empty(caps)) {
      gst_caps_append(result.get(), gst_caps_copy(composite.get()));
    } else if (gst_caps_can_intersect(caps, composite.get())) {
      gst_caps_append(result.get(),
                      gst_caps_from_string("video/x-raw, interlace-mode=interleaved"));
    }
    return result;
  }

  Plan plan(const Stream& in) override {
    if (!in.composite) return {.caps = formats_.narrow(StripedInput::caps(in))};
    const bool temporal = settings().mode == CombMode::k3d && !in.composite->separate_chroma &&
                          in.composite->on_grid();
    return {.caps = formats_.narrow(decoded_caps(*in.composite, settings().crop)),
            .previous = temporal,
            .next = temporal && settings().lookahead};
  }

  template <class Decoder>
  void fit(std::optional<Decoder>& decoder, bool wanted, const Stream& in) {
    if (!wanted) {
      decoder.reset();
    } else if (!decoder || !decoder->suits(*in.composite, settings().crop)) {
      decoder.emplace(*in.composite, settings().crop);
    }
  }

  void configure(const Stream& in, const Stream& out) override {
    fit(decoder_, in.composite && in.composite->on_grid(), in);
    fit(line_decoder_, in.composite && !in.composite->on_grid(), in);
    if (!in.composite) striped_.configure(*this, in, settings());
    formats_.await_links(out);
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    if (decoder_) return decoder_->decode(window, settings(), out, workers());
    if (line_decoder_) return line_decoder_->decode(*window.current, settings(), out, workers());
    striped_.render(*window.current, settings(), out, workers());
  }

  FormatChoice formats_{element()};
  StripedInput striped_;
  std::optional<LineDecoder> line_decoder_;
  std::optional<CompositeDecoder> decoder_;
};

}  // namespace

bool register_combsep(GstPlugin* plugin) {
  return register_element<CombSep>(
      plugin,
      {.name = "combsep",
       .type_name = "GstCombSep",
       .long_name = "Comb separator",
       .classification = "Codec/Decoder/Video",
       .description = "Decodes NTSC, PAL and SECAM composite, and parts the interleaved colours "
                      "of a striped signal (after patent ES 388088)",
       .sink_caps = any_composite_template() + "; " + signal_template(),
       .src_caps = picture_template(),
       .rank = GST_RANK_PRIMARY});
}

}  // namespace scanline::gst
