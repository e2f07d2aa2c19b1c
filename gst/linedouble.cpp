#include "common/fields/line_doubler.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

enum class Raster { kProgressive, kInterlaced };
// These three have the values of the stock deinterlace element.
enum class Mode { kAuto, kInterlaced, kDisabled, kAutoStrict };
enum class Fields { kAll, kTop, kBottom, kAuto };
enum class Order { kAuto, kTopFirst, kBottomFirst };

struct Settings : FilterSettings, DoublingParams {
  Raster output = Raster::kProgressive;
  Mode mode = Mode::kAuto;
  Fields fields = Fields::kAll;
  Order order = Order::kAuto;
  bool lookahead = true;

  static PropertyTable<Settings> properties() {
    using M = DoublingMethod;
    PropertyTable<Settings> table;
    table.choice({"method", "Method", "How the missing lines are made"}, &Settings::method,
                 "GstLineDoubleMethod",
                 {{M::kAdaptive, "adaptive", "Gated filters over five fields"},
                  {M::kMotion, "motion", "Motion-compensated: the best picture, and slower"},
                  {M::kBob, "bob", "One field, its lines averaged"},
                  {M::kAverage, "average", "Two fields, taps 1 1 (patent Fig. 1, 3)"},
                  {M::kFourTap, "four-tap", "Two fields, taps -1 5 5 -1"},
                  {M::kFiveTap, "five-tap", "Two fields, five taps (patent Fig. 5, 6)"},
                  {M::kWeave, "weave", "Two fields, unfiltered"},
                  {M::kCustom, "custom", "Two fields, through the taps property"}});
    table.string({"taps", "Taps",
                  "For method=custom: up to 31 numbers, top to bottom, such as \"-1,5,5,-1\"; "
                  "they are scaled to sum to one"},
                 &Settings::taps);
    table.choice({"output", "Output", "The raster to make"}, &Settings::output,
                 "GstLineDoubleOutput",
                 {{Raster::kProgressive, "progressive", "A frame for each field"},
                  {Raster::kInterlaced, "interlaced", "Twice the lines at the same frame rate"}});
    table.choice(
        {"mode", "Mode", "Which frames are treated"}, &Settings::mode, "GstLineDoubleMode",
        {{Mode::kAuto, "auto", "Interlaced ones; GPU memory passes untreated"},
         {Mode::kInterlaced, "interlaced", "All, whatever they are labelled"},
         {Mode::kDisabled, "disabled", "None"},
         {Mode::kAutoStrict, "auto-strict", "As auto, but refuse what cannot be treated"}});
    table.choice({"fields", "Fields", "Which fields become progressive frames"}, &Settings::fields,
                 "GstLineDoubleFields",
                 {{Fields::kAll, "all", "All, at twice the frame rate"},
                  {Fields::kTop, "top", "Top fields only"},
                  {Fields::kBottom, "bottom", "Bottom fields only"},
                  {Fields::kAuto, "auto", "All if downstream takes that rate, or else top"}});
    table.choice({"tff", "Field order", "Which field of a frame is the earlier"}, &Settings::order,
                 "GstLineDoubleOrder",
                 {{Order::kAuto, "auto", "As the caps and buffers say"},
                  {Order::kTopFirst, "tff", "Top field first"},
                  {Order::kBottomFirst, "bff", "Bottom field first"}});
    table.flag(kLookaheadText, &Settings::lookahead);
    FilterSettings::add_properties(table);
    return table;
  }
};

// Multiplies a fixed fraction or height. Anything else, or an overflow, leaves the field open.
void scale_field(GstStructure* fields, const char* name, int numerator, int denominator) {
  int n = 0;
  int d = 1;
  if (gst_structure_get_fraction(fields, name, &n, &d) &&
      gst_util_fraction_multiply(n, d, numerator, denominator, &n, &d)) {
    gst_structure_set(fields, name, GST_TYPE_FRACTION, n, d, nullptr);
  } else if (gst_structure_get_int(fields, name, &n) && n * numerator % denominator == 0) {
    gst_structure_set(fields, name, G_TYPE_INT, n * numerator / denominator, nullptr);
  } else {
    gst_structure_remove_field(fields, name);
  }
}

// The change that treatment makes to caps: by 2/1 going downstream, and by 1/2 going up.
void scale_raster(GstStructure* fields, Raster raster, bool all_fields, int up, int down) {
  if (raster == Raster::kInterlaced) {
    scale_field(fields, "height", up, down);
    scale_field(fields, "pixel-aspect-ratio", up, down);
  } else if (all_fields) {
    scale_field(fields, "framerate", up, down);
  }
}

class LineDouble final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const override {
    const Settings now = store.snapshot();
    if (now.mode == Mode::kDisabled) return CapsPtr(gst_caps_ref(caps));
    const bool downstream = from == GST_PAD_SINK;
    const auto part = [&](const char* text) {
      const CapsPtr limit(gst_caps_from_string(text));
      return CapsPtr(gst_caps_intersect_full(caps, limit.get(), GST_CAPS_INTERSECT_FIRST));
    };
    const char* made = now.output == Raster::kProgressive ? "progressive" : "interleaved";
    const char* taken = now.mode == Mode::kInterlaced ? "{interleaved, mixed, progressive}"
                                                      : "{interleaved, mixed}";
    const std::string frames = "video/x-raw, interlace-mode=";
    const std::string alternate = "video/x-raw(format:Interlaced), interlace-mode=alternate";
    const std::string inputs = frames + taken + "; " + alternate;
    const std::string outputs = frames + made;

    const CapsPtr treated = without_fields(part((downstream ? inputs : outputs).c_str()).get(),
                                           {"interlace-mode", "field-order"});
    const CapsPtr other_side(gst_caps_from_string((downstream ? outputs : inputs).c_str()));
    GstCaps* result = now.mode == Mode::kInterlaced
                          ? gst_caps_new_empty()
                          : part((frames + "progressive").c_str()).release();
    for (const bool all_fields : {true, false}) {
      if (now.fields != Fields::kAuto && all_fields != (now.fields == Fields::kAll)) continue;
      const CapsPtr scaled(gst_caps_copy(treated.get()));
      for (guint i = 0; i < gst_caps_get_size(scaled.get()); ++i) {
        scale_raster(gst_caps_get_structure(scaled.get(), i), now.output, all_fields,
                     downstream ? 2 : 1, downstream ? 1 : 2);
        gst_caps_set_features(scaled.get(), i, gst_caps_features_new_any());
      }
      result = gst_caps_merge(result, gst_caps_intersect_full(scaled.get(), other_side.get(),
                                                              GST_CAPS_INTERSECT_FIRST));
    }
    if (now.mode == Mode::kAuto)
      result = gst_caps_merge(result, part(gpu_template().c_str()).release());
    return CapsPtr(result);
  }

  CapsPtr output_caps(const Stream& in, bool all_fields) const {
    CapsPtr caps = in.copy_caps();
    GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
    if (settings().output == Raster::kProgressive) {
      set_interlace_mode(caps.get(), GST_VIDEO_INTERLACE_MODE_PROGRESSIVE);
    } else {
      set_interlace_mode(caps.get(), GST_VIDEO_INTERLACE_MODE_INTERLEAVED);
      gst_structure_set(fields, "pixel-aspect-ratio", GST_TYPE_FRACTION, in.video.par_n,
                        in.video.par_d, nullptr);
      if (settings().order != Order::kAuto) gst_structure_remove_field(fields, "field-order");
    }
    scale_raster(fields, settings().output, all_fields, 2, 1);
    return caps;
  }

  Plan plan(const Stream& in) override {
    const Settings& now = settings();
    doubler_.configure(now);
    if (now.mode == Mode::kDisabled || (!in.interlaced() && now.mode != Mode::kInterlaced)) {
      return {.passthrough = true};
    }
    all_fields_ = now.output == Raster::kProgressive &&
                  (now.fields == Fields::kAll ||
                   (now.fields == Fields::kAuto && peer_accepts(output_caps(in, true).get())));
    Plan plan{.caps = output_caps(in, all_fields_),
              .cadence = all_fields_ ? Cadence::kPerField : Cadence::kPerFrame,
              .previous = now.method != DoublingMethod::kBob,
              .next = now.gated() && now.lookahead,
              .force_interlaced = now.mode == Mode::kInterlaced};
    if (now.order != Order::kAuto) plan.force_top_first = now.order == Order::kTopFirst;
    return plan;
  }

  bool passes(const Frame& frame) const override {
    return !frame.interlaced() && settings().output == Raster::kProgressive;
  }

  void render(const FrameWindow& window, const Moment& moment, const Picture& out) override {
    if (settings().output == Raster::kInterlaced) {
      return doubler_.interlaced(window, out, workers());
    }
    const Frame& frame = *window.current;
    const int wanted = settings().fields == Fields::kBottom ? 1 : 0;
    const int chosen = frame.fields > 1 && frame.parity(0) != wanted ? 1 : 0;
    doubler_.progressive(window, all_fields_ ? moment.field : chosen, out, workers());
  }

  LineDoubler doubler_;
  bool all_fields_ = true;
};

}  // namespace

bool register_linedouble(GstPlugin* plugin) {
  return register_element<LineDouble>(
      plugin,
      {.name = "linedouble",
       .type_name = "GstLineDouble",
       .long_name = "Line doubler",
       .classification = "Filter/Effect/Video/Deinterlace",
       .description = "Deinterlaces at field rate, or doubles the lines of an interlaced raster "
                      "(after patent ES 470701)",
       .sink_caps = picture_template() + "; " + gpu_template(),
       .src_caps =
           picture_template(picture_formats(), 2 * kMaxPictureSize) + "; " + gpu_template()});
}

}  // namespace scanline::gst
