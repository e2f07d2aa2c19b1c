#include <optional>

#include "common/base/errors.h"
#include "common/signal/dots/dot_receiver.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"
#include "gst/signals/dot_settings.h"
#include "gst/signals/followed.h"
#include "gst/signals/format_choice.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings, DotReception, Followed<DotSettings> {
  bool average_frames = false;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.flag({"trap", "Trap",
                "Take the sampling rate out of the highs; false leaves dots in coloured areas at "
                "rates under 3.5 MHz"},
               &Settings::trap);
    table.choice(
        {"highs-to", "Highs to", "Which channels the mixed highs are added to"},
        &Settings::highs_to, "GstColourIntensifyHighsTo",
        {{HighsTo::kAll, "all", "Red, green and blue"}, {HighsTo::kGreen, "green", "Green alone"}});
    table.flag({"average-frames", "Average frames",
                "Average each frame of a signal with the one before, as the eye would; with dot "
                "interlace this cancels false colour on still scenes"},
               &Settings::average_frames);
    Followed::add_properties(table);
    FilterSettings::add_properties(table);
    return table;
  }
};

DotSettings assuming(DotOutput output) {
  DotSettings sender;
  sender.output = output;
  return sender;
}

class ColourIntensify final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const override {
    if (from == GST_PAD_SINK) return dot_pictures_for(caps);
    // A signal that was converted on its way should come back to 16 bits, so those come first.
    CapsPtr any = dot_signals_for(caps);
    CapsPtr grey(gst_caps_copy(any.get()));
    gst_caps_set_simple(grey.get(), "format", G_TYPE_STRING, "GRAY16_LE", nullptr);
    const bool signal = store.snapshot().resolve(nullptr, assuming(DotOutput::kColour)).output ==
                        DotOutput::kSignal;
    GstCaps* first = signal ? grey.release() : DotFields::strip(caps).release();
    return CapsPtr(gst_caps_merge(first, any.release()));
  }

  DotSettings sender_of(const Stream& in) const {
    const bool grey = in.format.model == ColourModel::kGrey;
    return settings().resolve(in.fields(),
                              assuming(grey ? DotOutput::kSignal : DotOutput::kColour));
  }

  Plan plan(const Stream& in) override {
    const DotSettings sender = sender_of(in);
    intensify_ = Dilution(sender).intensify;
    receiver_.reset();
    if (sender.output == DotOutput::kColour) {
      CapsPtr caps = DotFields::strip(in.caps.get());
      if (intensify_ == Matrix3{} && peer_accepts(caps.get())) {
        return {.caps = std::move(caps), .passthrough = true};
      }
      return {.caps = then_any_format(std::move(caps))};
    }
    if (in.format.width < kNarrowestDotSignal) {
      throw DataError("A width of " + std::to_string(in.format.width) +
                      " is too small a size for a dot signal, which has at least " +
                      std::to_string(kNarrowestDotSignal) +
                      "; for a diluted picture, set 'output'");
    }
    const int made_width = dot_signal_width(sender_width(in));
    size_.check(*this, in, made_width);
    const int width = made_width == in.format.width ? sender_width(in) : in.format.width;
    receiver_.emplace(sender, settings(), in.format.width, width);
    CapsPtr caps = with_width(DotFields::strip(in_every_format(in.caps.get()).get()), in, width);
    return {.caps = formats_.narrow(std::move(caps)), .previous = settings().average_frames};
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    if (receiver_) return receiver_->receive(window, out, workers());
    transform_.apply(*window.current, intensify_, out, workers());
  }

  FormatChoice formats_{element()};
  SizeWatch size_;
  Matrix3 intensify_;
  ColourTransform transform_;
  std::optional<DotReceiver> receiver_;
};

}  // namespace

bool register_colourintensify(GstPlugin* plugin) {
  return register_element<ColourIntensify>(
      plugin,
      {.name = "colourintensify",
       .type_name = "GstColourIntensify",
       .long_name = "Diluted dot-sequential receiver",
       .classification = "Filter/Effect/Video",
       .description = "Restores the colours of colourdilute's dot signal or diluted picture "
                      "(after patent ES 195529)",
       .sink_caps = picture_template(),
       .src_caps = picture_template()});
}

}  // namespace scanline::gst
