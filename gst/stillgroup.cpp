#include "common/restore/fields/still_grouper.h"
#include "common/signal/comb/composite_grouper.h"
#include "gst/elements.h"
#include "gst/shared/composite_caps.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

constexpr const char* kGroupMeta = "GstStillGroupMeta";
constexpr double kLineTime = 52.6;  // Microseconds across a picture.

struct Settings : FilterSettings, GroupParams {
  bool freeze = false;
  bool lookahead = true;

  static PropertyTable<Settings> properties() {
    using M = GroupMethod;
    PropertyTable<Settings> table;
    table.choice(
        {"method", "Method", "How the two fields of a group are rebuilt"}, &Settings::method,
        "GstStillGroupMethod",
        {{M::kAdaptive, "adaptive", "Rebuild only what moved, at the first field's instant"},
         {M::kRepeat, "repeat", "Repeat the first field (prior art, Fig. 2c)"},
         {M::kAperture, "aperture", "Correct the second field towards the first (Fig. 3)"},
         {M::kInterpolate, "interpolate",
          "Interpolate the first, with the second's detail (Fig. 6)"},
         {M::kAverageAbove, "average-above", "Average each line with the one above (Fig. 7)"},
         {M::kAverageBelow, "average-below", "Average each line with the one below (Fig. 8)"},
         {M::kTriangle, "triangle", "Weights 1 2 1 over two fields (Fig. 9, 10)"},
         {M::kFrameAverage, "frame-average", "Average the fields either side of the one before"}});
    table.number({"p", "P", "Vertical sharpening of the first field, in aperture and interpolate"},
                 &Settings::p, 0, 4);
    table.number({"q", "Q", "Weight of the second field's correction, in aperture and interpolate"},
                 &Settings::q, 0, 4);
    table.choice(
        {"chroma", "Chroma", "What happens to the colour"}, &Settings::chroma,
        "GstStillGroupChroma",
        {{GroupChroma::kAuto, "auto", "Repeat for the patent's methods, process for adaptive"},
         {GroupChroma::kRepeat, "repeat", "Both fields take the first field's (Fig. 12, 13)"},
         {GroupChroma::kProcess, "process", "Treat it as the luminance is treated"}});
    table.number({"bandwidth", "Bandwidth",
                  "Treat luminance only below this many MHz, on a 52.6 us line (0 = all of it)"},
                 &Settings::bandwidth, 0, 100);
    table.flag({"freeze", "Freeze", "Hold the next whole group while time runs on"},
               &Settings::freeze);
    table.flag(kLookaheadText, &Settings::lookahead);
    FilterSettings::add_properties(table);
    return table;
  }
};

class StillGroup final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    const Unread unread = store.snapshot().freeze ? Unread::kNone : Unread::kProgressive;
    return same_format_caps(caps, unread, composite_template());
  }

  Plan plan(const Stream& in) override {
    const Settings& now = settings();
    holding_ = holding_ && now.freeze && held_.view().format == in.format;
    if (!in.interlaced() && !now.freeze) return {.passthrough = true};
    return {.previous = true, .next = now.method == GroupMethod::kAdaptive && now.lookahead};
  }

  void configure(const Stream& in, const Stream& /*out*/) override {
    if (in.composite) {
      composite_grouper_.configure(
          {settings().method == GroupMethod::kAdaptive, settings().repeats_chroma()},
          *in.composite);
      grouper_.configure(settings(), composite_grouper_.picture_format(),
                         composite_grouper_.line_time());
    } else {
      grouper_.configure(settings(), in.format, kLineTime);
    }
  }

  bool passes(const Frame& frame) const override {
    return !frame.interlaced() && !settings().freeze;
  }

  void group(const FrameWindow& window, const Picture& out) {
    if (!window.current->interlaced()) {
      copy_picture(window.current->picture, out, workers());
    } else if (out.format.model == ColourModel::kComposite) {
      const auto decoded = [&](const FrameWindow& pictures, const Picture& grouped) {
        grouper_.process(pictures, grouped, workers());
      };
      composite_grouper_.process(window, out, decoded, workers());
    } else {
      grouper_.process(window, out, workers());
    }
  }

  void render(const FrameWindow& window, const Moment& moment, const Picture& out) override {
    if (!settings().freeze) {
      group_ = moment.number;
      return group(window, out);
    }
    if (!holding_) {
      group_ = moment.number;
      held_.resize(out.format);
      group(window, held_.view());
      holding_ = true;
    }
    copy_picture(held_.view(), out, workers());
  }

  void mark(GstBuffer* buffer, int part) override {
    GstCustomMeta* meta = gst_buffer_get_custom_meta(buffer, kGroupMeta);
    if (meta == nullptr) meta = gst_buffer_add_custom_meta(buffer, kGroupMeta);
    gst_structure_set(gst_custom_meta_get_structure(meta), "group", G_TYPE_INT64, group_, "start",
                      G_TYPE_BOOLEAN, gboolean{part == 0}, "frozen", G_TYPE_BOOLEAN,
                      gboolean{holding_}, nullptr);
  }

  void forget() override {
    holding_ = false;
    grouper_.forget();
  }

  StillGrouper grouper_;
  CompositeGrouper composite_grouper_;
  PictureBuffer held_;
  bool holding_ = false;
  int64_t group_ = 0;
};

}  // namespace

bool register_stillgroup(GstPlugin* plugin) {
  if (gst_meta_get_info(kGroupMeta) == nullptr) {
    static std::array<const gchar*, 1> no_tags{};
    gst_meta_register_custom(kGroupMeta, no_tags.data(), nullptr, nullptr, nullptr);
  }
  const std::string caps = same_format_template() + "; " + composite_template();
  return register_element<StillGroup>(
      plugin,
      {.name = "stillgroup",
       .type_name = "GstStillGroup",
       .long_name = "Flicker-free still groups",
       .classification = "Filter/Effect/Video",
       .description = "Rebuilds interlaced fields in pairs that can be paused without flicker, "
                      "and marks each with a GstStillGroupMeta (after patent ES 446266)",
       .sink_caps = caps,
       .src_caps = caps});
}

}  // namespace scanline::gst
