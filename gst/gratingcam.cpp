#include <optional>
#include <tuple>

#include "common/signal/stripes/camera.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"
#include "gst/signals/stripe_settings.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings, StripeSettings, TubeParams {
  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    StripeSettings::add_properties(table);
    table.number({"spot", "Beam spot",
                  "Defocus of the beam along the scan, as a Gaussian's standard deviation in "
                  "pixels (0 = in focus); it weakens the colour carriers"},
                 &Settings::spot, 0, 16);
    table.number({"edge-defocus", "Edge defocus",
                  "Further defocus that grows from none at the centre to this many pixels at the "
                  "middle of each edge"},
                 &Settings::edge_defocus, 0, 16);
    table.number({"noise", "Noise",
                  "RMS white noise on the signal, as a fraction of black to white "
                  "(0.01 is 40 dB down)"},
                 &Settings::noise, 0, 1);
    table.number({"seed", "Seed", "Picks the noise, which repeats for the same seed and frame"},
                 &Settings::seed, 0, G_MAXUINT);
    FilterSettings::add_properties(table);
    return table;
  }
};

class GratingCam final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    return any_format(caps);
  }

  Plan plan(const Stream& in) override {
    const Design wanted(settings(), settings(), in.format.width, in.format.height);
    if (!camera_ || wanted != design_) camera_ = std::make_from_tuple<StripeCamera>(wanted);
    design_ = wanted;
    CapsPtr caps = as_signal(in);
    StripeFields::write(caps.get(), settings(), in.format);
    return {.caps = std::move(caps)};
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    if (camera_) camera_->shoot(*window.current, out, workers());
  }

  using Design = std::tuple<StripeGeometry, TubeParams, int, int>;
  Design design_;
  std::optional<StripeCamera> camera_;
};

}  // namespace

bool register_gratingcam(GstPlugin* plugin) {
  return register_element<GratingCam>(
      plugin, {.name = "gratingcam",
               .type_name = "GstGratingCam",
               .long_name = "Striped-filter camera",
               .classification = "Filter/Effect/Video",
               .description = "Shoots colour with one tube behind striped filters, making a grey "
                              "signal for combsep (after patent ES 388088)",
               .sink_caps = picture_template(),
               .src_caps = signal_template()});
}

}  // namespace scanline::gst
