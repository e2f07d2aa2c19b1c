#include <cmath>

#include "common/restore/scaling/scaler.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

using scaling::Method;

constexpr const char* kAspect = "pixel-aspect-ratio";

struct Settings : FilterSettings {
  int width = 0;
  int height = 0;
  Method method = Method::kLearnt;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.number(
        {"width", "Width", "Samples across (0 = as downstream asks, or to keep the shape)"},
        &Settings::width, 0, kMaxPictureSize);
    table.number({"height", "Height", "Rows (0 = as downstream asks, or to keep the shape)"},
                 &Settings::height, 0, kMaxPictureSize);
    table.choice({"method", "Method", "How pictures are enlarged"}, &Settings::method,
                 "GstUpscaleMethod",
                 {{Method::kLearnt, "learnt", "Double with the learnt model, then resample"},
                  {Method::kLanczos, "lanczos", "Only resample"}});
    FilterSettings::add_properties(table);
    return table;
  }
};

// Unless the caps say otherwise, 4:2:2 and 4:1:1 are co-sited, as BT.601 and DV have them.
scaling::Raster raster_of(const Stream& stream) {
  const GstVideoChromaSite site = stream.video.chroma_site;
  const bool standard = stream.format.chroma_shift_y == 0 &&
                        gst_structure_has_field(stream.fields(), "chroma-site") == FALSE;
  return {stream.format,
          {standard || (site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0,
           (site & GST_VIDEO_CHROMA_SITE_V_COSITED) != 0}};
}

int fix_size(GstStructure* fields, const char* name, double wanted) {
  int size = static_cast<int>(std::clamp<double>(wanted, 1, kMaxPictureSize));
  gst_structure_fixate_field_nearest_int(fields, name, size);
  gst_structure_get_int(fields, name, &size);
  return size;
}

// Chooses what `fields` leaves open so as to keep the picture's shape. With neither side fixed the
// height stays; with only one, the pixels are square if they may be.
void fix_shape(const GstVideoInfo& in, GstStructure* fields) {
  int width = 0;
  int height = 0;
  gst_structure_get_int(fields, "width", &width);
  gst_structure_get_int(fields, "height", &height);
  const auto fix_aspect = [&](int num, int den) {
    gst_structure_fixate_field_nearest_fraction(fields, kAspect, num, den);
    gst_structure_get_fraction(fields, kAspect, &num, &den);
    return static_cast<double>(num) / den;
  };
  if (width > 0 && height > 0) {
    int num = in.par_n;
    int den = in.par_d;
    gst_util_fraction_multiply(in.par_n, in.par_d, in.width * height, in.height * width, &num,
                               &den);
    fix_aspect(num, den);
    return;
  }
  bool stays = false;
  if (width == 0 && height == 0) {
    GstStructure* nearest = gst_structure_copy(fields);
    height = fix_size(nearest, "height", in.height);
    stays = height == in.height && fix_size(nearest, "width", in.width) == in.width;
    gst_structure_free(nearest);
  }
  const double aspect = stays ? fix_aspect(in.par_n, in.par_d) : fix_aspect(1, 1);
  const double across = static_cast<double>(in.width) * in.par_n / in.par_d / in.height / aspect;
  // Encoders want even sizes.
  const auto even = [](double size, int own) {
    return std::lround(size) == own ? own : 2 * std::round(size / 2);
  };
  if (width == 0) width = fix_size(fields, "width", even(height * across, in.width));
  fix_size(fields, "height", even(width / across, in.height));
}

class Upscale final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const override {
    const Settings now = store.snapshot();
    CapsPtr open =
        within(without_fields(caps, {"width", "height", kAspect}).get(), treatable_template());
    if (from == GST_PAD_SINK) state_size(now, open.get());
    // What cannot be read can still pass at its own size.
    if (now.width > 0 || now.height > 0) return open;
    return CapsPtr(gst_caps_merge(same_format_caps(caps, Unread::kNone).release(), open.release()));
  }

  static void state_size(const Settings& now, GstCaps* caps) {
    if (now.width > 0) gst_caps_set_simple(caps, "width", G_TYPE_INT, now.width, nullptr);
    if (now.height > 0) gst_caps_set_simple(caps, "height", G_TYPE_INT, now.height, nullptr);
  }

  Plan plan(const Stream& in) override {
    CapsPtr open = in.copy_caps();
    gst_caps_set_simple(open.get(), "width", GST_TYPE_INT_RANGE, 1, kMaxPictureSize, "height",
                        GST_TYPE_INT_RANGE, 1, kMaxPictureSize, kAspect, GST_TYPE_FRACTION_RANGE, 1,
                        G_MAXINT, G_MAXINT, 1, nullptr);
    state_size(settings(), open.get());
    const ObjectPtr<GstPad> pad(gst_element_get_static_pad(element(), "src"));
    CapsPtr caps(gst_pad_peer_query_caps(pad.get(), open.get()));
    caps.reset(gst_caps_intersect_full(caps.get(), open.get(), GST_CAPS_INTERSECT_FIRST));
    if (gst_caps_is_empty(caps.get())) return {.caps = std::move(open)};
    caps.reset(gst_caps_make_writable(gst_caps_truncate(caps.release())));
    GstStructure* chosen = gst_caps_get_structure(caps.get(), 0);
    fix_shape(in.video, chosen);

    Plan plan{.caps = in.copy_caps()};
    GstStructure* fields = gst_caps_get_structure(plan.caps.get(), 0);
    for (const char* name : {"width", "height", kAspect}) {
      gst_structure_set_value(fields, name, gst_structure_get_value(chosen, name));
    }
    const GstVideoInfo out = Stream(plan.caps.get()).video;
    plan.passthrough = out.width == in.video.width && out.height == in.video.height;
    if (plan.passthrough && out.par_n == in.video.par_n && out.par_d == in.video.par_d) {
      return {.passthrough = true};
    }
    // Untagged colour is guessed from the height, so the guess must not change with it.
    if (gst_video_colorimetry_is_equal(&out.colorimetry, &in.video.colorimetry) == FALSE) {
      const std::string colour =
          take_string(gst_video_colorimetry_to_string(&in.video.colorimetry));
      gst_structure_set(fields, "colorimetry", G_TYPE_STRING, colour.c_str(), nullptr);
    }
    return plan;
  }

  void configure(const Stream& in, const Stream& out) override {
    scaler_.configure(raster_of(in), raster_of(out), settings().method);
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    scaler_.process(*window.current, out, workers());
  }

  scaling::Scaler scaler_;
};

}  // namespace

bool register_upscale(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<Upscale>(
      plugin, {.name = "upscale",
               .type_name = "GstUpscale",
               .long_name = "Learnt enlarger",
               .classification = "Filter/Converter/Video/Scaler",
               .description = "Changes the size by any ratio, keeping edges sharp and diagonals "
                              "smooth",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
