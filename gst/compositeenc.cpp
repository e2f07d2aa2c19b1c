#include "common/signal/encoder/encoder.h"
#include "gst/elements.h"
#include "gst/shared/composite_caps.h"
#include "gst/shared/filter.h"
#include "gst/shared/system_choice.h"

namespace scanline::gst {
namespace {

struct Settings : FilterSettings, ChannelParams, SystemChoice {
  bool lookahead = true;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    SystemChoice::add_property(table,
                               "The television system. auto is PAL for 25 or 50 frames a second "
                               "and otherwise NTSC, unless downstream asks for another");
    table.number({"loss", "Treble loss",
                  "Gaussian loss on the whole signal, in dB at the colour subcarrier"},
                 &Settings::loss, 0, 40);
    table.number({"noise", "Noise",
                  "RMS white noise added after the loss, as a fraction of black to white "
                  "(0.01 is 40 dB down)"},
                 &Settings::noise, 0, 1);
    table.number({"seed", "Seed", "The same seed gives the same noise on the same frame"},
                 &Settings::seed, 0, G_MAXUINT);
    table.flag({"lookahead", "Look ahead",
                "When the frame rate changes, wait one frame so that each field shows its own "
                "instant; false adds no latency"},
               &Settings::lookahead);
    FilterSettings::add_properties(table);
    return table;
  }
};

System natural_system(const GstVideoInfo& video) {
  const bool pal =
      video.fps_n > 0 ? video.fps_n % 25 == 0 && video.fps_d <= 2 : video.height == 576;
  return pal ? System::kPal : System::kNtsc;
}

// Whether each input frame lasts exactly one frame of the signal.
bool in_step(const GstVideoInfo& video, const CompositeFormat& signal) {
  return gst_util_fraction_compare(video.fps_n, video.fps_d, signal.rate_numerator(),
                                   signal.rate_denominator()) == 0;
}

CapsPtr signal_caps(System system, const GstVideoInfo& video) {
  CompositeFormat format = CompositeFormat::standard(system);
  format.widescreen = 1.0 * video.width * video.par_n / video.height / video.par_d > 1.7;
  return composite_caps(format);
}

class CompositeEnc final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    return CapsPtr(gst_caps_is_empty(caps) ? gst_caps_new_empty() : gst_caps_new_any());
  }

  System choose_system(const GstVideoInfo& video) const {
    if (const auto chosen = settings().chosen()) return *chosen;
    const System natural = natural_system(video);
    for (const System system : {natural, System::kNtsc, System::kPal, System::kNtscJ, System::kPalM,
                                System::kSecam, System::kPalN, System::kPal60, System::kNtsc443}) {
      if (peer_accepts(signal_caps(system, video).get())) return system;
    }
    return natural;
  }

  Plan plan(const Stream& in) override {
    const System system = choose_system(in.video);
    in_step_ = in_step(in.video, CompositeFormat::standard(system));
    return {.caps = signal_caps(system, in.video),
            .pacing = Pacing::kFixedRate,
            .next = !in_step_ && settings().lookahead};
  }

  void configure(const Stream& in, const Stream& out) override {
    const std::pair wanted(in.format, out.composite->system);
    if (!encoder_ || wanted != built_for_) encoder_.emplace(wanted.first, wanted.second);
    built_for_ = wanted;
    encoder_->set_channel(settings());
  }

  FieldSource field_of(const Frame& frame, int index) const {
    if (!frame.interlaced()) return {&frame.picture};
    return {&frame.picture, frame.parity(std::min(index, frame.fields - 1)),
            in_step_ && frame.scan == Scan::kBottomFirst};
  }

  void render(const FrameWindow& window, const Moment& moment, const Picture& out) override {
    const Frame& frame = *window.current;
    std::array fields = {field_of(frame, 0), field_of(frame, 1)};
    if (moment.ends_in_next && window.next != nullptr) {
      fields = {field_of(frame, frame.fields - 1), field_of(*window.next, 0)};
    }
    encoder_->encode(fields, moment.number, out.plane<uint16_t>(0), workers());
  }

  std::optional<CompositeEncoder> encoder_;
  std::pair<PictureFormat, System> built_for_;
  bool in_step_ = false;
};

}  // namespace

bool register_compositeenc(GstPlugin* plugin) {
  return register_element<CompositeEnc>(
      plugin, {.name = "compositeenc",
               .type_name = "GstCompositeEnc",
               .long_name = "Composite encoder",
               .classification = "Codec/Encoder/Video",
               .description = "Encodes pictures of any size and rate as NTSC, PAL or SECAM, with "
                              "sync, burst and a multiburst test line",
               .sink_caps = picture_template(),
               .src_caps = any_composite_template()});
}

}  // namespace scanline::gst
